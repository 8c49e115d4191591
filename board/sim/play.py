"""Plays a trace in virtual time: play.py FIRMWARE_PATH ROOT TRACE SHOW_CODES.

TRACE holds records of the time, the inputs lit and those faulty, in order; the last marks the end. It prints
`output TIME_MS INDEX MASK RANK TELEGRAM` for each change of an output and, if asked, `codes TIME_MS CODES` for each
change of a code. Now and then it prints `played RECORDS`.
"""

import binascii
import struct
import sys

sys.path.append(sys.argv[1])

from virtual_board import VirtualBoard  # noqa: E402

from leu_firmware.scan import SLEEP  # noqa: E402
from leu_firmware.status import codes  # noqa: E402
from leu_firmware.timing import FAR, LOCAL  # noqa: E402
from leu_firmware.unit import Unit  # noqa: E402


class Player:
    """Feeds both channels, and prints what comes of it."""

    def __init__(self, root: str, show_codes: bool) -> None:
        self._board = VirtualBoard(root)
        unit = Unit(self._board)
        if unit.service is None:
            sys.exit("the firmware refused the image")
        self._service, self._events = unit.service, unit.events
        if self._service.table.used & FAR or self._service.table.sources:
            self._board.far = 0  # the trace stands in for the link
        self._show_codes = show_codes
        self._time_ms = self._pins = 0
        self._shown = [(-1, -1)] * len(self._service.scanner.outputs)
        self._codes: list[int] = []
        self._print()

    def set_levels(self, lit: int, fault: int) -> None:
        """Sets the 24 inputs."""
        self._pins = lit & LOCAL | (fault & LOCAL) << 12
        # A C4 input stays high until the next scan has seen it, as a board's latch does.
        self._board.pins = self._pins | self._board.pulses(False)
        if self._board.far >= 0:
            self._board.far = lit >> 12 | fault & FAR

    def run_before(self, end_ms: int) -> None:
        """Runs the scans that come before `end_ms`."""
        service, events, pins = self._service, self._events, self._pins
        state, period, time_ms = service.scanner.state, service.table.timing.scan, self._time_ms
        blocking, blocked = service.blocking, 0
        while time_ms + period < end_ms:
            time_ms += period
            if service.scan(pins) and service.monitor.judge():
                sys.exit("its monitor silenced the lines at %d ms" % time_ms)
            if blocking:
                blocked = blocking.pass_time(period)
                self._board.pins = pins
                self._board.pulses(True)
            if events.count or self._show_codes or blocking:
                self._time_ms = time_ms
                self._print()
            if state[SLEEP] and not blocked:
                time_ms += service.skip(end_ms - time_ms - 1)
        self._time_ms = time_ms

    def _print(self) -> None:
        scanner, blocking = self._service.scanner, self._service.blocking
        self._events.count = 0
        for output in scanner.outputs:
            if self._shown[output.index] != (output.mask, output.rank) and not (
                blocking and blocking.waits(output.index)
            ):
                self._shown[output.index] = (output.mask, output.rank)
                telegram = binascii.hexlify(self._board.sending(output.index)).decode()
                print("output", self._time_ms, output.index, output.mask, output.rank, telegram)
        if self._show_codes and (now := codes(scanner)) != self._codes:
            self._codes = now
            print("codes", self._time_ms, "".join(str(code) for code in now))


def main() -> None:
    """Plays the trace to its end."""
    player = Player(sys.argv[2], sys.argv[4] == "1")
    time_ms = played = 0
    with open(sys.argv[3], "rb") as trace:
        while records := trace.read(16 * 256):
            for at in range(0, len(records), 16):
                time_ms, lit, fault = struct.unpack_from("<qii", records, at)
                player.run_before(time_ms)
                player.set_levels(lit, fault)
            played += len(records) // 16
            print("played", played)
    player.run_before(time_ms + 1)


main()
