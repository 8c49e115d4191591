"""The reply to STATUS: a JSON object, to which a later release may add keys."""

import binascii
import json
import sys

from . import VERSION, events, protocol
from .compat import TYPE_CHECKING, free_bytes
from .scan.classify import FAULT, LINES, PULSATING
from .timing import LOCAL

if TYPE_CHECKING:
    from .core import Core
    from .scan import Scanner


def _hex(data: "bytes | None") -> "str | None":
    return None if data is None else binascii.hexlify(data).decode()


def codes(scanner: "Scanner") -> list[int]:
    """Returns each input's two-bit code as it looks now, whether or not the inputs have settled."""
    return [
        0 if inputs[FAULT] >> index & 1 else 1 if inputs[PULSATING] >> index & 1 else 2 | inputs[LINES] >> index & 1
        for inputs in (scanner.near, scanner.far)
        for index in range(12)
    ]


def status(unit: "Core") -> bytes:
    """Describes the LEU."""
    service, keys, table, bound = unit.service, unit.keys, unit.table, unit.slots.bound
    scanner, link = (service.scanner, service.link) if service else (None, None)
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
        "uptime": (unit.events.minutes, unit.events.now),
        "jumper": unit.board.jumper(),
        "bench": bool(service and service.pattern),
        "keys": (keys.installed(protocol.COMMAND_KEY), keys.installed(protocol.LINK_KEY)),
        "keys_damaged": keys.damaged,
        "nonce": _hex(keys.nonce()),
        "codes": scanner and codes(scanner),
        "lit": scanner and scanner.near[LINES] & LOCAL | (scanner.far[LINES] & LOCAL) << 12,
        "outputs": [
            (None if output.mask == events.NO_MASK else output.mask, output.rank, output.settled)
            for output in (scanner.outputs if scanner else ())
        ],
        "links": [source.up for source in link.sources] if link else [],
        "link_rejected": link.rejected if link else 0,
        "scan": (unit.period, unit.scan_us, unit.worst_scan_us, unit.overruns, unit.worst_delay_ms),
        "self_tests": table.self_test.passes if table else 0,
        "log_failed": unit.log.failed,
        "free": free_bytes(),
    }
    return json.dumps(report).encode()
