"""The reply to STATUS: a JSON object, to which a later release may add keys."""

import binascii
import json
import sys

from . import VERSION, events, protocol
from .compat import TYPE_CHECKING, free_bytes

if TYPE_CHECKING:
    from .unit import Unit


def _hex(data: "bytes | None") -> "str | None":
    return None if data is None else binascii.hexlify(data).decode()


def status(unit: "Unit") -> bytes:
    """Describes the LEU."""
    scanner, keys, table, bound = unit.scanner, unit.keys, unit.table, unit.slots.bound
    inputs, link = scanner.inputs, scanner.link
    report = {
        "firmware": VERSION,
        "board": unit.board.name,
        "python": (sys.implementation.name,) + tuple(sys.implementation.version)[:4],
        "site": _hex(bound.site.rstrip(b"\0") if bound else None),
        "revision": bound and bound.revision,
        "digest": _hex(table.summary.digest if table else None),
        "stored": _hex(bound.digest if bound else None),
        "previous": _hex(unit.slots.previous),
        "silenced": unit.silenced,
        "boot": unit.log.boot,
        "uptime": (unit.events.minutes, scanner.now),
        "jumper": unit.board.jumper(),
        "bench": scanner.bench is not None,
        "keys": (keys.installed(protocol.COMMAND_KEY), keys.installed(protocol.LINK_KEY)),
        "keys_damaged": keys.damaged,
        "nonce": _hex(keys.nonce()),
        "codes": inputs and inputs.codes(scanner.now),
        "lit": inputs and inputs.lit,
        "outputs": [
            (None if output.mask == events.NO_MASK else output.mask, output.rank, output.settled)
            for output in scanner.outputs
        ],
        "links": [source.up for source in link.sources] if link else [],
        "link_rejected": link.rejected if link else 0,
        "scan": (scanner.period, unit.scan_us, unit.worst_scan_us, unit.overruns, unit.worst_delay_ms),
        "self_tests": table.self_test.passes if table else 0,
        "log_failed": unit.log.failed,
        "free": free_bytes(),
    }
    return json.dumps(report).encode()
