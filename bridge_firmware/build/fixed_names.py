"""The names that the build must not change, because something outside the firmware knows them."""

from __future__ import annotations

import ast
import functools
from pathlib import Path

# These are the attributes of the port's objects, and those that it looks up on the firmware's. Its
# modules' own names need no listing, since an import shows whose they are.
_OF_THE_PORT = {
    "collections": "add append appendleft clear copy count difference discard extend fromkeys get"
    " index insert intersection items keys pop popitem popleft remove reverse setdefault sort"
    " union update values isdisjoint issubset issuperset difference_update intersection_update"
    " symmetric_difference symmetric_difference_update itemsize start step stop",
    "text": "center decode encode endswith find format fromhex hex isalpha isdigit islower isspace"
    " isupper join lower lstrip partition replace rfind rindex rpartition rsplit rstrip split"
    " splitlines startswith strip upper from_bytes to_bytes",
    "functions and errors": "args errno close send throw pend_throw getter setter deleter value",
    "files": "buffer flush ioctl read readinto readline readlines seek tell write readblocks"
    " writeblocks info chdir getcwd ilistdir mkdir mkfs mount rename rmdir stat statvfs umount",
    "sockets": "accept bind connect fileno listen makefile recv recvfrom sendall sendto"
    " setblocking setsockopt settimeout ipoll modify poll register unregister",
    "network": "active config disconnect ifconfig ipconfig isconnected scan status",
    "hardware": "deinit feed init irq off on toggle shift sendbreak txdone datetime memory",
    "others": "digest decrypt encrypt group groups match search span sub end"
    " machine name nodename release sysname version _machine _mpy",
    "built in": "abs all any bin bool bytearray bytes callable chr classmethod compile complex"
    " delattr dict dir divmod enumerate eval exec filter float frozenset getattr globals hasattr"
    " hash help id input int isinstance issubclass iter len list locals map max memoryview min next"
    " object oct open ord pow print property range repr reversed round set setattr slice sorted"
    " staticmethod str sum super tuple type zip execfile const ptr ptr8 ptr16 ptr32 uint self",
}
# These files run beside the firmware of other builds, or do not go through `Program.for_board`.
_OUTSIDERS = ("device/main.py", "simulator/board/rendering.py", "cli/check/*_on_board.py")


@functools.cache
def fixed_names() -> frozenset[str]:
    """Return the port's names, and those that the outsiders look up."""
    names = set(" ".join(_OF_THE_PORT.values()).split())
    for path in (path for each in _OUTSIDERS for path in Path(__file__).parents[1].glob(each)):
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case ast.Attribute(attr=name) | ast.alias(name) | ast.Constant(str(name)):
                    names.add(name)
    return frozenset(names)
