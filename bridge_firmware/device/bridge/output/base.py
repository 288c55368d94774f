"""The interface that all outputs share."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class Frames(Protocol):
        """Where an output gets its frames."""

        due: int  # This is the tick from which a new frame is wanted.
        wire: bytearray  # These are the bytes of the frame that was rendered last.

        def render(self, now: int) -> bytearray: ...

        def dropped(self, now: int) -> None:
            """Note that the last frame did not reach the LEDs."""


class Output:
    """A way to get a chain's frames onto its data pin.

    An output either sends whole frames in `send`, or plays an endless waveform from a ring buffer,
    which `fill` keeps full.
    """

    name = ""
    unit = -1  # This is the number of the I2S unit or UART that the output holds.
    ring_bytes = 0  # Only an output with an endless waveform has a ring.
    # A rendered frame is certain to be on the LEDs once this many milliseconds have passed and this
    # many more frames have been rendered.
    latency_ms = latency_frames = 0
    paused = False  # An output is paused while its chain has no power, and then keeps its pin low.
    pattern_ua = 0  # This is the current of a test pattern, while one is sent in place of frames.
    dropouts = 0  # This counts the times that the waveform failed.

    def send(self, now: int) -> int:
        """Send a frame if one is due and return 0, or else return the ms until the next is due."""
        raise NotImplementedError

    def fill(self, hushed: bool) -> bool:
        """Write a little more into the ring, and return whether it still has room.

        While it is `hushed`, the output stops its waveform, so that the flash can be erased.
        """
        return False

    def is_silent(self, now: int) -> bool:
        """Return whether erasing the flash now would leave the LEDs as they are."""
        return True

    def close(self, blank: bool) -> None:
        """Stop, and leave the pin low. With `blank`, the LEDs go dark too."""
        raise NotImplementedError
