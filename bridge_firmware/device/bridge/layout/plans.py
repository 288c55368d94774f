"""What the chains of a layout will take. `estimates` works it out."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..lights.chain import Chain

# This much must be free at the last step of a change. Streams need less on top of their own size,
# because they start after the change's code is dropped. A ring needs more, because that code stays
# loaded while the journal's is added.
_CHANGING_BYTES = const(11_200)
_WITH_STREAMS_BYTES = const(6000)
_WITH_RINGS_BYTES = const(14_000)
# The first ring needs less, because a second copy of that code is still running and will go.
_FIRST_RING_BYTES = const(8000)
_SAVING_BYTES = const(600)  # A trial must leave this much more, so that it can also be stored.
# A reading can be this much too low, as the collector may miss garbage.
_PASSING_BYTES = const(2000)


class Plan:
    """A plan says what memory and time one chain of a layout will take."""

    checksum: int
    pin: int
    pixels: int  # This counts the LEDs on the wire.
    length: int  # This counts the pixels in its shape.
    wire_bytes: int
    ids: "list[int]"
    features: "list[str]"  # It is set up for these features of `small/table.py`.
    bit_ns: int  # This is the bit time of an endless waveform, or else 0.
    stall_us: int  # Its frame holds up the loop for this long.
    heap_bytes: int
    stream_bytes: int  # The streams' code, which all chains share, takes this much.
    ring_bytes = 0
    fits = True
    optional = False  # If an optional chain does not fit, the others run without it.
    is_no_larger = False  # Its layout takes no more memory than the one that is running.
    code_is_kept = False  # The code for changing layouts was already kept loaded beside a ring.

    def kept(self, chains: "list[Chain]") -> "Chain | None":
        """Return the running chain that can stay as it is."""
        for chain in chains:
            if chain.checksum == self.checksum and chain.output.ring_bytes >= self.ring_bytes:
                return chain
        return None

    def has_buffers_like(self, chain: "Chain") -> bool:
        """Return whether it rebuilds this chain at the same size."""
        stack = chain.stack
        sizes = (self.ids[0], self.length, self.wire_bytes)
        return self.fits and sizes == (chain.base.id, stack.pixels, len(stack.wire))

    @staticmethod
    def reserve_bytes(plans: "list[Plan]", keep: bool) -> int:
        """Return what must be free once the chains run. `keep` is false for a trial.

        This is a method, because importing a function after its module was dropped would load a
        second copy.
        """
        stream_bytes = max([0] + [plan.stream_bytes for plan in plans])
        size = _WITH_STREAMS_BYTES + stream_bytes if stream_bytes else _CHANGING_BYTES
        for plan in plans:
            if plan.ring_bytes and plan.fits:
                size = _WITH_RINGS_BYTES if plan.code_is_kept else _FIRST_RING_BYTES
        if plans and plans[0].is_no_larger and size != _FIRST_RING_BYTES:
            size -= _PASSING_BYTES
        return size if keep else size + _SAVING_BYTES
