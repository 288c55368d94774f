set_pixels:
  target: &lights
    entity:
      integration: brighttek
      domain: light
  fields:
    pixels:
      required: true
      example: '{"0": "red", "1-9": "#0080ff", "20,22": [255, 160, 0]}'
      selector:
        object:
          multiple: true
          translation_key: pixel_rows
          label_field: pixels
          description_field: color
          fields:
            pixels:
              required: true
              selector:
                text:
            color: &picked_colour
              required: true
              default: [255, 160, 0]
              selector:
                color_rgb:
    clear:
      default: false
      selector:
        boolean:

set_gradient:
  target: *lights
  fields:
    colors:
      required: true
      example: '["orange", "ff0060", [0, 0, 255]]'
      selector: &colour_rows
        object:
          multiple: true
          translation_key: colour_rows
          fields:
            color: *picked_colour

show_progress:
  target: *lights
  fields:
    percent:
      required: true
      example: 40
      selector:
        number:
          min: 0
          max: 100
          unit_of_measurement: "%"
    color:
      example: lime
      selector:
        color_rgb:
    background:
      example: "#100010"
      selector:
        color_rgb:

save_picture:
  target: *lights
  fields:
    name:
      required: true
      example: Sunset
      selector:
        text:

define_effect:
  fields:
    name:
      required: true
      example: Thermometer
      selector:
        text:
    formula:
      required: true
      example: palette(x, x < a / 30)
      selector: &lines
        text:
          multiline: true
    palette:
      example: Sunset
      selector:
        select:
          mode: dropdown
          options:
            - Light's colour
            - Aurora
            - Candlelight
            - Candy
            - Dawn
            - Festive
            - Fire
            - Forest
            - Ice
            - Lava
            - Neon
            - Ocean
            - Pastel
            - Rainbow
            - Starlight
            - Sunset
    a:
      example: sensor.outside_temperature
      selector:
        entity:
    b:
      selector:
        entity:

define_palette:
  fields:
    name:
      required: true
      example: Autumn
      selector:
        text:
    colors:
      example: '["darkred", "ff6000", [255, 200, 0]]'
      selector: *colour_rows
    wled:
      selector: *lines

forget:
  fields:
    name:
      required: true
      example: Sunset
      selector:
        text:

solder_test:
  target: *lights
  fields:
    pin:
      example: 16
      selector:
        number:
          min: 0
          max: 48
          mode: box
    duration:
      default: 10
      example: 10
      selector:
        number:
          min: 1
          max: 600
          mode: box
          unit_of_measurement: s

wipe:
  target: *lights
  fields:
    to:
      required: true
      default: "on"
      selector:
        select:
          translation_key: wipe_to
          options: ["on", "off"]
    direction:
      required: true
      default: forward
      selector:
        select:
          translation_key: direction
          options: [forward, backward, outward, inward, dissolve]
    duration:
      required: true
      default: 2
      selector:
        number:
          min: 0
          max: 6553
          step: 0.1
          mode: box
          unit_of_measurement: s
    steps:
      example: 13
      selector:
        number:
          min: 1
          max: 2048
          mode: box
    brightness_pct:
      selector: &percent
        number:
          min: 0
          max: 100
          unit_of_measurement: "%"
    rgb_color:
      selector:
        color_rgb:
    color_temp_kelvin:
      selector:
        color_temp:
          unit: kelvin
          min: 1900
          max: 6500

show_signal:
  target: *lights
  fields:
    name:
      required: true
      example: Doorbell
      selector:
        text:
    color:
      required: true
      example: orange
      selector:
        color_rgb:
    pixels:
      example: 0-9
      selector:
        text:
    pattern:
      default: steady
      selector:
        select:
          translation_key: pattern
          options: [steady, blink, pulse, chase]
    brightness_pct:
      default: 100
      selector: *percent
    percent:
      example: 40
      selector: *percent
    duration:
      example: 10
      selector:
        number:
          min: 0.1
          max: 86400
          step: 0.1
          mode: box
          unit_of_measurement: s

clear_signal:
  target: *lights
  fields:
    name:
      example: Doorbell
      selector:
        text:
