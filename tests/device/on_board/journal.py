"""Saves random values to a journal on the real littlefs, and cuts the power in random writes."""

import json
import os
import random
import sys

import vfs

seed, cuts = json.load(sys.stdin)
random.seed(seed)


class PowerCut(BaseException):
    pass


class Flash:
    cells = bytearray(b"\xff" * 4096 * 48)
    countdown = -1
    erases = 0

    def _fails(self):
        self.countdown -= 1
        if self.countdown < -1 and self.dead:
            raise PowerCut
        self.dead = self.countdown == -1
        return self.dead

    def readblocks(self, block, buffer, offset):
        at = block * 4096 + offset
        buffer[:] = self.cells[at : at + len(buffer)]

    def writeblocks(self, block, data, offset):
        at = block * 4096 + offset
        size = random.randint(0, len(data) - 1) if self._fails() else len(data)
        for i in range(size):
            self.cells[at + i] &= data[i]
        if self.dead:
            self.cells[at + size] &= data[size] | random.getrandbits(8)
            raise PowerCut

    def ioctl(self, operation, block):
        if operation == 6:
            self.erases += 1
            if self._fails():
                for _ in range(random.choice((0, 3, 300, 9000))):
                    self.cells[block * 4096 + random.randint(0, 4095)] |= random.getrandbits(8)
                raise PowerCut
            self.cells[block * 4096 : block * 4096 + 4096] = b"\xff" * 4096
        return {4: 48, 5: 4096}.get(operation, 0)


class Port:
    bdev = Flash()
    machine = "ESP32"
    Pin = idf_heap_info = staticmethod(lambda number: [])
    uname = staticmethod(lambda: Port)
    stat, mkdir = staticmethod(os.stat), staticmethod(os.mkdir)


for name in ("esp32", "flashbdev", "machine", "os"):
    sys.modules[name] = Port
flash = Port.bdev
flash.dead = False

from bridge.board import appending  # noqa: E402
from bridge.board.replay import open_journal  # noqa: E402
from bridge.board.tidying import tidy  # noqa: E402


class Mounted:
    """The flash for one boot. Files that were open at its power cut are closed much later."""

    def readblocks(self, block, buffer, offset):
        return flash.readblocks(block, buffer, offset) if self is mounted else -5

    def writeblocks(self, block, data, offset):
        return flash.writeblocks(block, data, offset) if self is mounted else -5

    def ioctl(self, operation, block):
        return flash.ioctl(operation, block) if self is mounted else -5


def finish(work):
    for _ in work:
        pass


def boot():
    global mounted
    mounted = Mounted()
    flash.countdown, flash.dead = -1, False
    vfs.umount("/")
    vfs.mount(vfs.VfsLfs2(mounted), "/")
    journal = open_journal(faults)
    journal.reserve(20 * 410, 0)
    return journal


vfs.VfsLfs2.mkfs(flash)
faults = set()
stored, wanted = {}, {}
saves = erases_in_saves = 0
for cut in range(cuts):
    journal = boot()
    if not cut:
        os.mkdir("data")
    found = {key: journal.get(key) for key in journal.index if key}
    assert found in (stored, wanted), cut
    stored = wanted = found
    flash.countdown = random.randint(0, random.choice((3, 30, 200)))
    try:
        while True:
            while journal.needs_tidying():
                finish(tidy(journal))
            wanted = dict(stored)
            for _ in range(random.choice((1, 1, 3, 20))):
                size = random.choice((1, 7, 40, 400))
                wanted[random.randint(1, 20)] = bytes([random.choice((0, 255, saves & 255))]) * size
            before = flash.erases
            finish(appending.save(journal, wanted.items()))
            erases_in_saves += flash.erases - before
            stored = wanted
            saves += 1
    except PowerCut:
        pass
result = {"faults": list(faults), "erases_in_saves": erases_in_saves, "saves": saves}
print(json.dumps(result | {"sectors": len(journal.sectors), "laps": journal.serial // 10}))
