"""The settings of a chain or a zone."""

from .. import effects
from ..effects import palettes
from ..render.layer import Layer

PIXELS = "Pixels"  # the effect that shows what set_pixels painted


class Command:
    """A change to a light. None leaves a setting as it is."""

    on: "bool | None" = None
    brightness: "int | None" = None
    rgb: "tuple[int, ...] | None" = None
    kelvin: "int | None" = None
    effect: "str | None" = None  # "" for none
    transition_ms: "int | None" = None
    flash_ms = 0


class Light:
    # Class attributes are the defaults, and cost no memory until a light changes them.
    on = False
    own = False  # whether a zone shows its own settings rather than the chain's
    brightness = 255
    rgb: "tuple[int, ...]" = (255, 255, 255)
    kelvin = 2700
    is_white = False  # whether `kelvin` or `rgb` counts
    effect = ""
    speed = intensity = 50
    palette = palettes.NAMES[0]
    # Shown over the light for a while: start, ms, whether it blinks, the first word, end word and
    # step of the lit pixels, and their red, green and blue.
    overlay: "tuple[int, ...] | None" = None

    def __init__(self, light_id: int, name: str, layer: Layer) -> None:
        self.id = light_id
        self.name = name
        self.layer = layer

    def apply(self, command: Command) -> None:
        if command.on is not None:
            self.on = command.on
        if command.brightness:
            self.brightness = command.brightness
        if command.rgb:
            self.rgb = command.rgb
            self.is_white = False
        if command.kelvin:
            self.kelvin = command.kelvin
            self.is_white = True
        if command.effect is not None:
            self.effect = command.effect
        elif (command.rgb or command.kelvin) and self.effect:
            # Whoever picks a colour wants to see it.
            effect = effects.find(self.effect)
            if not effect or palettes.stops(self.palette, effect):
                self.effect = ""

    def look_like(self, other: "Light") -> None:
        self.on = other.on
        self.brightness = other.brightness
        self.rgb = other.rgb
        self.kelvin = other.kelvin
        self.is_white = other.is_white
        self.effect = other.effect

    def load_effect(self, effect: str, speed: int, intensity: int, palette: str) -> None:
        """Take what was saved, as far as this firmware knows it."""
        self.speed = speed
        self.intensity = intensity
        self.effect = effect if effect == PIXELS or effects.find(effect) else ""
        if palette in palettes.NAMES:
            self.palette = palette
