# Lets Assist understand "set the porch to warm white", "start the fire effect on the porch" and
# "set the porch palette to ocean". Copy this file to custom_sentences/en/ in Home Assistant's
# config folder.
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
  # These sentences win over Home Assistant's own, so each has the word "effect" or "palette". An
  # area takes neither "play", which is for media, nor "turn on", which may name a device in it.
  BrighttekSetEffect:
    data:
      - sentences:
          - "(start|run|show|play|turn on) [the] {brighttek_name:choice} effect <brighttek_on_light>"
          - "(start|run|show|play) [the] effect {brighttek_name:choice} <brighttek_on_light>"
          - "(set|change|switch) [the] {name}['s] effect to {brighttek_name:choice}"
          - "(set|change|switch) [the] effect <brighttek_on_light> to {brighttek_name:choice}"
          - "(set|change|switch) [the] {name} to [the] {brighttek_name:choice} effect"
        requires_context:
          domain: light
      - sentences:
          - "(start|run|show) [the] {brighttek_name:choice} effect <brighttek_in_area>"
          - "(start|run|show) [the] effect {brighttek_name:choice} <brighttek_in_area>"
          - "(set|change|switch) [the] {area} [light[s]] effect to {brighttek_name:choice}"
          - "(set|change|switch) [the] effect <brighttek_in_area> to {brighttek_name:choice}"
          - "(set|change|switch) [the] {area} light[s] to [the] {brighttek_name:choice} effect"
  BrighttekStopEffect:
    data:
      - sentences:
          - "(stop|end|cancel|turn off) [the] effect[s] <brighttek_on_light>"
          - "(stop|end|cancel|turn off) [the] {brighttek_name:choice} effect <brighttek_on_light>"
          - "(stop|end|cancel) [the] {name}['s] effect"
        requires_context:
          domain: light
      - sentences:
          - "(stop|end|cancel|turn off) [the|all [the]] effect[s] <brighttek_in_area>"
          - "(stop|end) [the] {brighttek_name:choice} effect <brighttek_in_area>"
  BrighttekSetPalette:
    data:
      - sentences:
          - "(set|change|switch) [the] {name}['s] palette to {brighttek_name:choice}"
          - "(set|change|switch) [the] palette <brighttek_on_light> to {brighttek_name:choice}"
          - "(set|change|switch) [the] {name} to [the] {brighttek_name:choice} palette"
          - "(use|choose) [the] {brighttek_name:choice} palette <brighttek_on_light>"
        requires_context:
          domain: light
      - sentences:
          - "(set|change|switch) [the] {area} [light[s]] palette to {brighttek_name:choice}"
          - "(set|change|switch) [the] palette <brighttek_in_area> to {brighttek_name:choice}"
          - "(set|change|switch) [the] {area} light[s] to [the] {brighttek_name:choice} palette"
          - "(use|choose) [the] {brighttek_name:choice} palette <brighttek_in_area>"
lists:
  brighttek_name:
    wildcard: true
expansion_rules:
  brighttek_on_light: "(on|of|for) [the] {name} [light[s]]"
  brighttek_in_area: "(in|on|of|for) [the] {area} [light[s]]"
responses:
  intents:
    BrighttekSetEffect:
      default: "Effect set to {{ slots.choice }}"
    BrighttekStopEffect:
      default: "Effect stopped"
    BrighttekSetPalette:
      default: "Palette set to {{ slots.choice }}"
