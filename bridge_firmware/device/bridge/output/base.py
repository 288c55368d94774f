"""What every output does."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Frames(Protocol):
        """Where an output gets its frames."""

        due: int  # the tick from which there is a new one
        wire: bytearray  # the last one

        def render(self, now: int) -> bytearray: ...

        def dropped(self, now: int) -> None:
            """Hear that the last frame did not reach the LEDs."""


class Output:
    """One sends whole frames in `send`, or plays without end from a ring that `fill` tops up."""

    name = ""
    unit = -1  # the I2S unit or UART that it holds
    ring_bytes = 0  # of an endless signal
    # A frame has shown once this long has passed since its rendering, and this many have followed.
    latency_ms = latency_frames = 0
    paused = False  # the chain has no power, so its pin stays low
    pattern_ua = 0  # the current of a test pattern that it sends in place of frames
    dropouts = 0  # the times that its signal failed

    def send(self, now: int) -> int:
        """Send a frame if one is due. Returns the ms until it needs a turn, or 0 if it sent one."""
        raise NotImplementedError

    def fill(self, hushed: bool) -> bool:
        """Take a short turn at the ring, and return whether it has more room."""
        return False

    def is_silent(self, now: int) -> bool:
        """Return whether erasing the flash now would leave the LEDs as they are."""
        return True

    def close(self, blank: bool) -> None:
        """Stop, and leave the pin low. With `blank`, the LEDs go dark too."""
        raise NotImplementedError
