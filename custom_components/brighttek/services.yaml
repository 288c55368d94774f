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
      selector:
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
