"""Runs on MicroPython: littlefs on a NOR flash in memory, laid out as on the Pico, which records what is done to it."""

import vfs
from rig import Rig, unhex

BLOCK = 4096
ROOT = "/flash/"


class Flash:
    def __init__(self, blocks=64):
        self.data = bytearray(b"\xff" * (blocks * BLOCK))
        self.journal = None  # [address, bytes written or None for an erase]
        self.erases = 0
        self.broken = False

    def readblocks(self, block, buffer, offset=0):
        at = block * BLOCK + offset
        buffer[:] = memoryview(self.data)[at : at + len(buffer)]

    def writeblocks(self, block, buffer, offset=0):
        return self._do(block * BLOCK + offset, bytes(buffer))

    def ioctl(self, operation, block):
        if operation == 6:
            self.erases += 1
            return self._do(block * BLOCK, None)
        return {4: len(self.data) // BLOCK, 5: BLOCK}.get(operation, 0)

    def _do(self, at, data):
        if self.broken:
            return -5
        if self.journal is not None:
            self.journal.append((at, data))
        self.apply(at, data)
        return 0

    def apply(self, at, data, start=0.0, end=1.0):
        """Carries out an operation, or the part of it from `start` to `end`. A write can only clear bits."""
        size = BLOCK if data is None else len(data)
        first, last = at + int(start * size), at + int(end * size)
        if data is None:
            self.data[first:last] = b"\xff" * (last - first)
        elif self.data[first:last] == b"\xff" * (last - first):
            self.data[first:last] = data[first - at : last - at]
        else:
            for place in range(first, last):
                self.data[place] &= data[place - at]

    def mount(self, fresh=False):
        try:
            vfs.umount(ROOT[:-1])
        except OSError:
            pass
        if fresh:
            vfs.VfsLfs2.mkfs(self, progsize=256)
        vfs.mount(vfs.VfsLfs2(self, progsize=256), ROOT[:-1])


def new_flash(files, blocks=64):
    flash = Flash(blocks)
    flash.mount(fresh=True)
    for name, content in files.items():
        with open(ROOT + name, "wb") as file:
            file.write(unhex(content))
    return flash


def records(rig):
    """Returns how many records the log holds."""
    count = number = 0
    while len(reply := rig.unit.log.read(number)) > 4:
        number, count = int.from_bytes(reply[:4], "little"), count + (len(reply) - 4) // 20
    return count


def cut_power_everywhere(flash, frames, again):
    """Runs `frames`, then boots the flash as a cut before, or part of the way through, each operation leaves it.

    Returns, for each cut, the digest and the line after the boot, the length of the log, and the digest after `again`.
    """
    rig = Rig(ROOT)
    before = bytes(flash.data)
    flash.journal = []
    for frame in frames:
        rig.request(unhex(frame))
    journal, flash.journal = flash.journal, None
    outcomes = []
    for count in range(len(journal) + 1):
        for part in ((0, 0), (0, 0.1), (0, 0.5), (0.5, 1))[: 4 if count < len(journal) else 1]:
            flash.data[:] = before
            for operation in journal[:count]:
                flash.apply(*operation)
            if count < len(journal):
                flash.apply(*journal[count], *part)
            flash.mount()
            rig = Rig(ROOT)
            outcome = [rig.digest(), rig.line(), records(rig)]
            for frame in again:
                rig.request(unhex(frame))
            outcomes.append(outcome + [rig.digest()])
    return outcomes
