"""`os`, on littlefs, and `esp32`."""

import os

from . import idf_heap, link

chdir, getcwd, ilistdir, listdir = os.chdir, os.getcwd, os.ilistdir, os.listdir
mkdir, remove, rename, rmdir = os.mkdir, os.remove, os.rename, os.rmdir
stat, statvfs, urandom = os.stat, os.statvfs, os.urandom

HEAP_EXEC, HEAP_DATA = idf_heap.CODE, idf_heap.DATA
idf_heap_info = idf_heap.idf_heap_info


class _Uname:
    machine = link.config["chip"]["machine"]


def uname() -> _Uname:
    return _Uname()
