"""The firmware's state and the heaps. pieces.py runs these on the board."""


def state() -> "tuple[str, bool, bool]":
    """Return the slot that the firmware ran from, whether it had loaded, and if Wi-Fi is up."""
    import sys

    import network

    loaded = "bridge.app" in sys.modules
    try:
        online = loaded and network.WLAN(network.WLAN.IF_STA).status() == network.STAT_GOT_IP
    except (OSError, RuntimeError):  # The radio has no memory to start with.
        online = False
    return sys.path[0], loaded, online


def address() -> str:
    import network

    return network.WLAN(network.WLAN.IF_STA).ifconfig()[0]


def firmware() -> "tuple[str, list[int]]":
    """Return its version, and the pins that it would drive."""
    from bridge import VERSION
    from bridge.board import chip

    return VERSION, list(chip.PINS)


def forgive_boot(slot: str) -> None:
    """Keep the coming restart from counting towards safe mode, unless the bridge is in it."""
    from bridge.board.health import DARK_AFTER, Health
    from bridge.board.replay import open_journal

    health = Health(slot, False, open_journal(set()))
    if 0 < health.failed_boots <= DARK_AFTER:
        list(health.forgive())


def idf_heap(capabilities: int) -> "list[tuple[int, int, int, int]]":
    """Return each region's size, free bytes, largest free block and fewest free bytes ever."""
    import esp32

    return esp32.idf_heap_info(capabilities)


def python_heap(source: int, internal: int) -> "tuple[int, int, int, int]":
    """Return the bytes used and free, the largest block of `source`, and those free `internal`."""
    import gc

    import esp32

    gc.collect()
    used, free = gc.mem_alloc(), gc.mem_free()
    largest = max([region[2] for region in esp32.idf_heap_info(source)])
    return used, free, largest, sum([region[1] for region in esp32.idf_heap_info(internal)])


def collect_seldom() -> None:
    """Collect as a running firmware does. One that is still starting collects every 2 kB."""
    import gc

    gc.collect()
    gc.threshold(gc.mem_free() // 4)
