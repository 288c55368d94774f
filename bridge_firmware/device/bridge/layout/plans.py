"""What the chains of a layout will take. `estimates` works it out."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..lights.chain import Chain

# Free at a change's last step: for the step itself; for the streams, which start after it; and
# beside a ring, where the change's code stays loaded while the journal's is added.
_CHANGING_BYTES = const(11_200)
_WITH_STREAMS_BYTES = const(6000)
_WITH_RINGS_BYTES = const(14_000)
_FIRST_RING_BYTES = const(8000)  # the same, while a second copy of that code is still running
_SAVING_BYTES = const(600)  # a trial leaves this much more, so that it can also be stored
_PASSING_BYTES = const(2000)  # by which a reading can be low, as the collector misses garbage


class Plan:
    """What one chain of a layout will take."""

    checksum: int
    pin: int
    pixels: int  # on the wire
    length: int  # in its shape
    wire_bytes: int
    ids: "list[int]"
    features: "list[str]"  # that it is set up for, by their names in `table.py`
    bit_ns: int  # of an endless signal, or 0
    stall_us: int  # for how long its frame holds up the loop
    heap_bytes: int
    stream_bytes: int  # for the code that all chains' streams share
    ring_bytes = 0
    fits = True
    optional = False  # if it does not fit, the others run without it
    is_no_larger = False  # its layout, than the one that is running
    code_is_kept = False  # that of a change, from before this one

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
        """Return what must be free once they run: to `keep`, or as a trial.

        This is a method, because importing it after its module was dropped loads a second copy.
        """
        stream_bytes = max([0] + [plan.stream_bytes for plan in plans])
        size = _WITH_STREAMS_BYTES + stream_bytes if stream_bytes else _CHANGING_BYTES
        for plan in plans:
            if plan.ring_bytes and plan.fits:
                size = _WITH_RINGS_BYTES if plan.code_is_kept else _FIRST_RING_BYTES
        if plans and plans[0].is_no_larger and size != _FIRST_RING_BYTES:
            size -= _PASSING_BYTES
        return size if keep else size + _SAVING_BYTES
