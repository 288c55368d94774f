blueprint:
  name: Brighttek signal for an entity
  description: >-
    Binds some pixels to an entity: a colour while it is on, or a gauge of its value. They show
    whether the light is on or off.
  domain: automation
  input:
    light:
      name: Light
      selector:
        entity:
          filter:
            integration: brighttek
            domain: light
    entity:
      name: Entity
      description: A number is shown as a gauge, and anything else as a colour while it is on.
      selector:
        entity:
    pixels:
      name: Pixels
      description: Such as 0-9, counted from 0. Leave it empty for all.
      default: ""
      selector:
        text:
    colour:
      name: Colour
      default: [255, 120, 0]
      selector:
        color_rgb:
    pattern:
      name: Pattern
      default: steady
      selector:
        select:
          options:
            - { value: steady, label: Steady }
            - { value: blink, label: Blink }
            - { value: pulse, label: Pulse }
            - { value: chase, label: Chase }
    brightness:
      name: Brightness
      default: 100
      selector:
        number:
          min: 1
          max: 100
          unit_of_measurement: "%"
    on_states:
      name: States that count as on
      default: ["on", open, opening, closing, unlocked, home, playing, active]
      selector:
        text:
          multiple: true
    empty:
      name: Value of an empty gauge
      default: 0
      selector: &number
        number:
          mode: box
          step: any
    full:
      name: Value of a full gauge
      default: 100
      selector: *number

# A run reads the latest state, so one that waits is enough.
mode: queued
max: 2
max_exceeded: silent

variables:
  entity: !input entity
  pixels: !input pixels
  colour: !input colour
  pattern: !input pattern
  brightness: !input brightness
  on_states: !input on_states
  empty: !input empty
  full: !input full
  name: "{{ this.entity_id.removeprefix('automation.')[-64:] }}"

triggers:
  - trigger: state
    entity_id: !input entity
    to: ~
  - trigger: state
    entity_id: !input light
    from: unavailable
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded

actions:
  - variables:
      value: "{{ states(entity) }}"
      percent: >-
        {% if value | is_number and full != empty %}
          {{ [0, 100 * (value | float - empty) / (full - empty), 100] | median }}
        {% else %}
          100
        {% endif %}
  - if: "{{ value | is_number or value in on_states }}"
    then:
      - action: brighttek.show_signal
        target: &light
          entity_id: !input light
        data: >-
          {{ dict(name=name, color=colour, pattern=pattern, brightness_pct=brightness,
                  percent=percent, **(dict(pixels=pixels) if pixels | string | trim else {})) }}
    else:
      - action: brighttek.clear_signal
        target: *light
        data:
          name: "{{ name }}"
  # An entity that flaps must not make the pixels flicker.
  - delay: 0.2
