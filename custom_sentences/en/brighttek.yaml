# Lets Assist understand "set the porch to warm white". It works for any light with a colour
# temperature. Copy this file to custom_sentences/en/ in Home Assistant's config folder.
language: en
intents:
  HassLightSet:
    data:
      - sentences:
          - "(set|change|make|turn) [the] {name} [to] {color_temperature_names:temperature}"
        requires_context:
          domain: light
        response: temperature
      - sentences:
          - "(set|change|make|turn) [the] {area} light[s] [to] {color_temperature_names:temperature}"
        slots:
          domain: light
        response: temperature
