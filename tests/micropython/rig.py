"""Runs on MicroPython: the firmware on a board whose time, serial port and link a test controls."""

import binascii

from virtual_board import VirtualBoard

from leu_firmware import events
from leu_firmware.unit import Unit


class RigBoard(VirtualBoard):
    def __init__(self, root):
        super().__init__(root)
        self.incoming = self.outgoing = b""
        self.deaf = False  # the host has stopped reading
        self.link_in, self.link_out = [], []
        self.scans = self.feeds = self.clock_us = self.led_state = 0
        self.lost = 0

    def sample(self):
        sample = VirtualBoard.sample(self)
        if sample >= 0:
            self.scans += 1
            sample |= self.lost
            self.lost = 0
        return sample

    def ticks_us(self):
        self.clock_us = (self.clock_us + 50) & 0x3FFFFFFF
        return self.clock_us

    def alive(self):
        self.feeds += 1

    def led(self, state):
        self.led_state = state

    def read(self, buffer):
        count = min(len(buffer), len(self.incoming))
        if count:
            buffer[:count] = self.incoming[:count]
            self.incoming = self.incoming[count:]
        return count

    def write(self, data):
        count = 0 if self.deaf else min(len(data), 256)
        self.outgoing += data[:count]
        return count

    def link_send(self, message, address, port):
        self.link_out.append(message)

    def link_answer(self, message):
        self.link_out.append(message)

    def link_receive(self):
        return self.link_in.pop(0) if self.link_in else None


class Rig:
    def __init__(self, root):
        self.board = RigBoard(root)
        self.unit = Unit(self.board)

    def step(self):
        self.board.due_ms += self.board.period_ms
        self.unit.step()

    def run(self, time_ms):
        for _ in range(time_ms // self.board.period_ms):
            self.step()

    def hurry(self, time_ms):
        """As `run`, with the other work done only once in 50 scans."""
        for _ in range(time_ms // 100):
            self.board.due_ms += 100
            self.unit.step()

    def show(self, lit, fault=0):
        """Sets all 24 inputs, with no link."""
        self.board.pins = lit & 0xFFF | (fault & 0xFFF) << 12
        self.board.far = lit >> 12 | fault & 0xFFF000

    def exchange(self, data):
        """Delivers bytes, runs until there is a whole reply or for 50 scans, and returns what came back."""
        board = self.board
        board.incoming += data
        for _ in range(50):
            self.step()
            if len(board.outgoing) > 1 and board.outgoing[-1] == 0x7E:
                break
        reply, board.outgoing = board.outgoing, b""
        return reply

    def request(self, frame):
        """Returns the reply to a frame, however long the command takes."""
        reply = self.exchange(frame)
        while not reply:
            reply = self.exchange(b"")
        return reply

    def line(self, output=0):
        return self.board.sending(output).hex().upper()

    def selected(self):
        outputs = self.unit.service.scanner.outputs if self.unit.service else ()
        return [[None if out.mask == events.NO_MASK else out.mask, out.rank] for out in outputs]

    def digest(self):
        return self.unit.table and self.unit.table.summary.digest.hex()


def unhex(text):
    return binascii.unhexlify(text)
