blueprint:
  name: Brighttek notification flash
  description: >-
    Blinks lights in a colour, whether they are on or off. They then go on with what they were
    doing, even in the middle of a fade or an effect.
  domain: script
  input:
    lights:
      name: Lights
      selector:
        target:
          entity:
            integration: brighttek
            domain: light
    colour:
      name: Colour
      default: [0, 120, 255]
      selector:
        color_rgb:
    length:
      name: Length
      default: short
      selector:
        select:
          options:
            - { value: short, label: 2 seconds }
            - { value: long, label: 10 seconds }

mode: restart

sequence:
  - action: light.turn_on
    target: !input lights
    data:
      rgb_color: !input colour
      flash: !input length
