blueprint:
  name: Brighttek sunrise alarm
  description: >-
    Fades lights up from a faint glow to daylight. The fade runs on the bridge, so it carries on if
    Home Assistant restarts. Lights that are already on are left alone.
  domain: automation
  input:
    lights:
      name: Lights
      selector:
        entity:
          multiple: true
          filter:
            integration: brighttek
            domain: light
    start:
      name: Start time
      default: "06:30:00"
      selector:
        time:
    days:
      name: Days
      default: [mon, tue, wed, thu, fri]
      selector:
        select:
          multiple: true
          options:
            - { value: mon, label: Monday }
            - { value: tue, label: Tuesday }
            - { value: wed, label: Wednesday }
            - { value: thu, label: Thursday }
            - { value: fri, label: Friday }
            - { value: sat, label: Saturday }
            - { value: sun, label: Sunday }
    minutes:
      name: Length
      default: 30
      selector:
        number:
          min: 1
          max: 109
          unit_of_measurement: min
    kelvin:
      name: Final white
      default: 4500
      selector:
        color_temp:
          unit: kelvin
          min: 1900
          max: 6500
    brightness:
      name: Final brightness
      default: 100
      selector:
        number:
          min: 1
          max: 100
          unit_of_measurement: "%"

variables:
  lights: !input lights
  minutes: !input minutes
  dark: "{{ ([lights] if lights is string else lights) | select('is_state', 'off') | list }}"

triggers:
  - trigger: time
    at: !input start

conditions:
  - condition: time
    weekday: !input days

actions:
  - action: light.turn_on
    target:
      entity_id: "{{ dark }}"
    data:
      effect: "off"
      color_temp_kelvin: 1900
      brightness: 1
      transition: 0
  - action: light.turn_on
    target:
      entity_id: "{{ dark }}"
    data:
      color_temp_kelvin: !input kelvin
      brightness_pct: !input brightness
      transition: "{{ minutes * 60 }}"
