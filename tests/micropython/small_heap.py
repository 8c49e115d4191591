"""Runs on MicroPython: the firmware as compiled for a board, with its serial port on stdin and stdout, in hex."""

import gc
import sys

sys.path.insert(0, sys.argv[2])

from virtual_board import VirtualBoard  # noqa: E402

from leu_firmware.unit import Unit  # noqa: E402


class Board(VirtualBoard):
    data = b""
    replied = False

    def read(self, buffer):
        count = min(len(buffer), len(self.data))
        buffer[:count], self.data = self.data[:count], self.data[count:]
        return count

    def write(self, data):
        print(bytes(data[:64]).hex(), end="")
        self.replied = len(data) <= 64
        return min(len(data), 64)


board = Board(sys.argv[3])
unit = Unit(board)
while line := sys.stdin.readline():
    board.data, board.replied = bytes.fromhex(line.strip()), False
    line = None
    while not board.replied:
        board.due_ms += 2
        unit.step()
    print()
gc.collect()
print(gc.mem_free())
