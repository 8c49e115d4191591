"""Plays a trace in virtual time: play.py FIRMWARE_PATH ROOT TRACE SHOW_CODES.

TRACE holds records of the time, the inputs lit and those faulty, in order; the last marks the end. It prints
`output TIME_MS INDEX MASK RANK TELEGRAM` for each change of an output and, if asked, `codes TIME_MS CODES` for each
change of a code.
"""

import binascii
import struct
import sys

sys.path.append(sys.argv[1])

from virtual_board import VirtualBoard  # noqa: E402

from leu_firmware.timing import FAR, LOCAL  # noqa: E402
from leu_firmware.unit import Unit  # noqa: E402


class Player:
    """Feeds the scan, and prints what comes of it."""

    def __init__(self, root: str, show_codes: bool) -> None:
        self._board = VirtualBoard(root)
        self._unit = Unit(self._board)
        if self._unit.table is None:
            sys.exit("the firmware refused the image")
        if self._unit.table.used & FAR or self._unit.table.sources:
            self._board.far = 0  # the trace stands in for the link
        self._show_codes = show_codes
        self._time_ms = self._pins = 0
        self._shown = [(-1, -1)] * len(self._unit.scanner.outputs)
        self._codes: list[int] = []
        self._print()

    def set_levels(self, lit: int, fault: int) -> None:
        """Sets the 24 inputs."""
        self._pins = lit & LOCAL | (fault & LOCAL) << 12
        if self._board.far >= 0:
            self._board.far = lit >> 12 | fault & FAR
            self._unit.scanner.wake = 0

    def run_before(self, end_ms: int) -> None:
        """Runs the scans that come before `end_ms`."""
        scanner, events, pins = self._unit.scanner, self._unit.events, self._pins
        period = scanner.period
        while self._time_ms + period < end_ms:
            scanner.scan(pins)
            self._time_ms += period
            if events.count or self._show_codes:
                self._print()
            # Until it is due to wake, a scan of the same sample only counts the time.
            if scanner.wake > scanner.now:
                idle_ms = (min(scanner.wake - scanner.now, end_ms - self._time_ms) - 1) // period * period
                scanner.now += idle_ms
                self._time_ms += idle_ms

    def _print(self) -> None:
        scanner = self._unit.scanner
        self._unit.events.count = 0
        for output in scanner.outputs:
            if self._shown[output.index] != (output.mask, output.rank):
                self._shown[output.index] = (output.mask, output.rank)
                telegram = binascii.hexlify(self._board.sending(output.index)).decode()
                print("output", self._time_ms, output.index, output.mask, output.rank, telegram)
        if self._show_codes and scanner.inputs is not None:
            codes = scanner.inputs.codes(scanner.now)
            if codes != self._codes:
                self._codes = codes
                print("codes", self._time_ms, "".join(str(code) for code in codes))


def main() -> None:
    """Plays the trace to its end."""
    player = Player(sys.argv[2], sys.argv[4] == "1")
    time_ms = 0
    with open(sys.argv[3], "rb") as trace:
        while records := trace.read(16 * 256):
            for at in range(0, len(records), 16):
                time_ms, lit, fault = struct.unpack_from("<qii", records, at)
                player.run_before(time_ms)
                player.set_levels(lit, fault)
    player.run_before(time_ms + 1)


main()
