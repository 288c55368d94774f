blueprint:
  name: Brighttek stairs
  description: >-
    Lights a staircase step by step in the direction of travel, and lets it go dark the same way.
    People who start from both ends both get light.
  domain: automation
  input:
    light:
      name: Light
      selector:
        entity:
          filter:
            integration: brighttek
            domain: light
    bottom_sensor:
      name: Sensor at the bottom
      selector: &sensor
        entity:
          filter:
            domain: [binary_sensor, input_boolean]
    top_sensor:
      name: Sensor at the top
      selector: *sensor
    steps:
      name: Number of steps
      default: 13
      selector:
        number:
          min: 1
          max: 100
          mode: box
    hold:
      name: Hold time
      description: How long the light stays after both sensors are clear.
      default: 30
      selector:
        number:
          min: 1
          max: 3600
          mode: box
          unit_of_measurement: s
    duration:
      name: Time from end to end
      default: 3
      selector:
        number:
          min: 0.5
          max: 20
          step: 0.5
          unit_of_measurement: s
    starts_at_top:
      name: The light's first pixel is at the top
      default: false
      selector:
        boolean:
    brightness:
      name: Brightness
      default: 100
      selector:
        number:
          min: 1
          max: 100
          unit_of_measurement: "%"
    darkness:
      name: Only when
      description: Conditions that say it is dark, such as the sun or a light sensor. Optional.
      default: []
      selector:
        condition:
    night_light:
      name: Night light
      description: The brightness that the stairs keep while it is dark. At 0 they go off.
      default: 0
      selector:
        number:
          min: 0
          max: 50
          unit_of_measurement: "%"

mode: restart

trigger_variables:
  night_light: !input night_light

variables:
  light: !input light
  bottom: !input bottom_sensor
  top: !input top_sensor
  starts_at_top: !input starts_at_top
  upward: "{{ 'backward' if starts_at_top else 'forward' }}"
  downward: "{{ 'forward' if starts_at_top else 'backward' }}"
  is_running: "{{ this.attributes.current | default(0) > 0 }}"
  other_end: "{{ top if trigger.id | default('') == 'bottom' else bottom }}"
  # A sensor that fires after the other one sees somebody leave.
  is_leaving: >-
    {{ is_running and states[other_end] is not none and states[other_end].last_changed
       > this.attributes.last_triggered - timedelta(seconds=0.2) }}
  travel: "{{ upward if (other_end == top) != is_leaving else downward }}"

triggers:
  - trigger: state
    id: bottom
    entity_id: !input bottom_sensor
    from: "off"
    to: "on"
  - trigger: state
    id: top
    entity_id: !input top_sensor
    from: "off"
    to: "on"
  - trigger: time_pattern
    id: night
    minutes: /5
    enabled: "{{ night_light > 0 }}"

conditions:
  - or:
      # The lit stairs may be all that a light sensor sees.
      - "{{ is_running != (trigger.id == 'night') }}"
      - and:
          - "{{ trigger.id != 'night' }}"
          - and: !input darkness

actions:
  - if: "{{ trigger.id | default('') == 'night' }}"
    then:
      - if:
          - and: !input darkness
        then:
          - condition: template
            value_template: "{{ is_state(light, 'off') }}"
          - action: light.turn_on
            target: &light
              entity_id: !input light
            data:
              brightness_pct: !input night_light
        else:
          - condition: template
            value_template: "{{ state_attr(light, 'brightness') == (255 * night_light / 100) | round }}"
          - action: light.turn_off
            target: *light
      - stop: The night light is as it should be.
  # A restart can cut the other end's run short, so each run sees to both.
  - repeat:
      for_each: >-
        {{ ([upward] if other_end == top or is_state(bottom, 'on') else [])
           + ([downward] if other_end == bottom or is_state(top, 'on') else []) }}
      sequence:
        - action: brighttek.wipe
          target: *light
          data:
            to: "on"
            direction: "{{ repeat.item }}"
            duration: !input duration
            steps: !input steps
            brightness_pct: !input brightness
  - wait_template: "{{ not is_state(bottom, 'on') and not is_state(top, 'on') }}"
  - delay:
      seconds: !input hold
  - action: brighttek.wipe
    target: *light
    data:
      to: "{{ night_light > 0 }}"
      direction: "{{ travel }}"
      duration: !input duration
      steps: !input steps
      brightness_pct: !input night_light
