"""Runs a simulated LEU: main.py FIRMWARE_PATH SETTINGS_JSON.

On the control socket, the simulator's owner sends lines `LIT PULSATING FAULT LIT_MS DARK_MS DRIVES_FAR` to set the
signal, and gets a JSON line whenever an output changes. The LEU stops when that socket closes.
"""

import binascii
import json
import socket
import sys

sys.path.append(sys.argv[1])

import system  # noqa: E402
from socket_board import SocketBoard  # noqa: E402

from leu_firmware.bench import Pattern  # noqa: E402
from leu_firmware.scan.output import Output  # noqa: E402
from leu_firmware.unit import Unit  # noqa: E402


def _outputs(unit: Unit) -> "tuple[Output, ...]":
    return unit.service.scanner.outputs if unit.service else ()


def _report(unit: Unit, board: SocketBoard) -> bytes:
    digest = unit.table and binascii.hexlify(unit.table.summary.digest).decode()
    outputs = [(out.mask, out.rank, binascii.hexlify(board.sending(out.index)).decode()) for out in _outputs(unit)]
    return json.dumps((digest, outputs)).encode() + b"\n"


def main() -> None:
    """Runs until the control socket closes."""
    settings = json.loads(sys.argv[2])
    routes = {binascii.unhexlify(name): port for name, port in settings["routes"].items()}
    board = SocketBoard(settings["root"], settings["port"], settings["link_port"], routes)
    board.jumper_fitted = settings["jumper"]
    unit = Unit(board)
    board.control = control = socket.socket()
    control.connect(system.loopback(settings["control_port"]))
    control.setblocking(False)

    reported = None
    orders = unsent = b""
    while unit.running:
        unit.step()
        if unit.advancing and unit.service and unit.service.pattern:
            unit.events.pass_time(board.skip(unit.service.skip(board.due_ms)))
        state = (unit.table and unit.table.summary.digest, [(out.mask, out.rank) for out in _outputs(unit)])
        switching = unit.table is None and any(board.bits)  # the lines go on while a new table is read
        if state != reported and not unsent and not switching:
            reported, unsent = state, _report(unit, board)
        if unsent:
            unsent = unsent[system.send(control, unsent) :]
        data = system.receive(control, 64)
        if data is None:
            break
        orders += data
        while b"\n" in orders:
            order, orders = orders.split(b"\n", 1)
            lit, pulsating, fault, lit_ms, dark_ms, drives_far = (int(word) for word in order.split())
            board.show(Pattern(lit, pulsating, fault, lit_ms, dark_ms), bool(drives_far))
    unit.log.flush()


main()
