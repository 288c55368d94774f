name: Bug report
description: Something does not work, or `brighttek check` found a board that is not as assumed.
labels: [bug]
body:
  - type: textarea
    id: what
    attributes:
      label: What happened
      description: What you did, what you expected, and what you saw instead.
    validations:
      required: true
  - type: textarea
    id: check
    attributes:
      label: The report of `brighttek check`
      description: >-
        Plug the bridge into a computer, run `brighttek check`, and paste `brighttek-check.md`
        here. It has no key, password, network name or address.
  - type: input
    id: board
    attributes:
      label: Board
      placeholder: ESP32-S3-DevKitC-1 N16R8
    validations:
      required: true
  - type: textarea
    id: wiring
    attributes:
      label: LEDs and wiring
      description: The part, the number of pixels, the supply, the level shifter and the data wire's length.
  - type: input
    id: versions
    attributes:
      label: Versions of Home Assistant and of the integration
  - type: textarea
    id: logs
    attributes:
      label: Logs
      description: >-
        From `brighttek logs` or Home Assistant. Unlike the report, these show the bridge's name
        and address; remove them if you wish.
      render: text
