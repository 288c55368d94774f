"""The settings of a chain or a zone, and a command that changes them."""

from micropython import const

from .. import effects
from ..effects import palettes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..render.colour import Calibration, Colour

PIXELS = "Pixels"  # This effect shows what set_pixels painted.
# With this effect a zone shows its part of the chain's, at its own brightness.
CHAINS = "Chain's effect"
# These are the ways in which a light can come on and go off.
STYLES = ("fade", "forward", "backward", "outward", "inward", "dissolve")
# These bits stand for the things about a light that can fade.
BRIGHTNESS = const(1)
COLOUR = const(2)
EFFECT = const(4)
# A command's effect can say one of these about zones.
FOLLOW = const(1)  # This zone follows its chain.
ONLY_ZONES = const(2)  # The chain's own settings are off.
WITH_ZONES = const(3)  # The chain's own settings are on, and its zones stay as they are.
BORROW = const(4)  # This zone shows its chain's effect.


class Command:
    """A command changes a light's settings, apart from those for which it has None."""

    on: "bool | None" = None
    brightness: "int | None" = None
    rgb: "tuple[int, ...] | None" = None
    kelvin: "int | None" = None
    effect: "str | None" = None  # An empty name turns the effect off.
    zones = 0
    transition_ms: "int | None" = None
    flash_ms = 0
    # A wipe has a place in STYLES, and a number of steps or 0.
    wipe: "tuple[int, int] | None" = None

    def names(self) -> int:
        """Return the bits of the things that this command sets."""
        look = (COLOUR if self.rgb or self.kelvin else 0) | (0 if self.effect is None else EFFECT)
        return look | (BRIGHTNESS if self.brightness else 0)

    def names_look(self) -> bool:
        """Return whether it has a colour or an effect."""
        return bool(self.names() & (COLOUR | EFFECT))


class Light:
    # Class attributes are the defaults, and cost no memory until a light changes them.
    on = False
    own = False  # Its own settings show on some pixel. A zone's do not while it follows.
    was_on = False  # It was lit when the whole chain was turned off.
    brightness = 255
    rgb: "tuple[int, ...]" = (255, 255, 255)
    kelvin = 2700
    is_white = True  # If this is true `kelvin` shows, and otherwise `rgb`.
    effect = ""
    speed = intensity = 50
    palette = palettes.NAMES[0]
    style = 0  # This is a place in STYLES.

    # The rules and the chain tell each other these. They are never saved.
    named = 0  # These bits say what the last command set. Those fades start anew.
    fading = 0  # These bits say which fades should outlive other commands.
    progress: "Light | None" = None  # During a long fade, this has the values that are showing.
    woken = 0  # While a stream has woken a chain that is off, this is its brightness.

    def __init__(self, light_id: int, name: str, pixels: int) -> None:
        self.id = light_id
        self.name = name
        self.pixels = pixels

    def is_lit(self) -> bool:
        return self.own and (self.on or self.progress is not None)

    def showing(self) -> "Light":
        return self.progress or self

    def has_colour(self) -> bool:
        """Return whether its colour shows, and not a palette or a painting."""
        effect = effects.find(self.effect)
        if effect and effect.formula and effect.formula.is_rgb:
            return False
        return not palettes.stops(self.palette, effect) if effect else self.effect != PIXELS

    def colour(self, calibration: "Calibration") -> "Colour":
        return calibration.white(self.kelvin) if self.is_white else calibration.colour(self.rgb)

    def switch(self, on: bool) -> None:
        if not (on and self.on):
            self.named |= BRIGHTNESS
        self.on = on

    def dim(self, brightness: int) -> None:
        self.brightness = brightness
        self.named |= BRIGHTNESS

    def apply(self, command: Command) -> None:
        """Take a command's brightness, colour and effect."""
        self.named |= command.names()
        self.brightness = command.brightness or self.brightness
        if command.rgb or command.kelvin:
            self.rgb = command.rgb or self.rgb
            self.kelvin = command.kelvin or self.kelvin
            self.is_white = bool(command.kelvin)
            if not self.has_colour():
                self.effect = ""  # Whoever picks a colour wants to see it.
        if command.effect is not None:
            self.effect = command.effect

    def look_like(self, other: "Light") -> None:
        self.brightness = other.brightness
        self.rgb = other.rgb
        self.kelvin = other.kelvin
        self.is_white = other.is_white
        self.effect = other.effect
