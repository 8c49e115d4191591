"""An LEU's event log, in words and with dates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from leu.device.bench_marks import FORCED, REAL, UNKNOWN, input_sources
from leu.device.client import Leu
from leu.device.errors import explain
from leu.device.log_records import Record, records_in
from leu.device.status import CAUSES, names_of
from leu.device.status_text import uptime
from leu.images.contents import Image
from leu.images.format import digest_of, pack_image
from leu.sites.model import CODE_WORDS, INPUTS, OFF
from leu_firmware import events, protocol

_NAMES = {
    events.BOOT: "boot",
    events.IN_SERVICE: "in-service",
    events.NO_TABLE: "no-table",
    events.LOADED: "load",
    events.REFUSED: "refused",
    events.ROLLED_BACK: "rollback",
    events.OUTPUT: "output",
    events.UNMATCHED: "unmatched",
    events.UNSETTLED: "unsettled",
    events.INPUT_FAULT: "input-fault",
    events.LINK_LOST: "link-lost",
    events.LINK_UP: "link-up",
    events.SILENCED: "silenced",
    events.BENCH: "bench",
    events.KEY: "key",
    events.CLOCK: "clock",
    events.DROPPED: "dropped",
    events.SAMPLES_LOST: "samples-lost",
    events.SERVICE_ERROR: "service-error",
}
_COMMANDS = {
    **dict.fromkeys((protocol.BEGIN, protocol.DATA, protocol.COMMIT), "a load"),
    **dict.fromkeys((protocol.FORCE, protocol.RELEASE, protocol.ADVANCE), "bench mode"),
    protocol.ROLLBACK: "a rollback",
    protocol.SET_KEY: "a change of key",
    protocol.ENTER_REPL: "the MicroPython prompt",
}
_FROM_INPUTS = (events.OUTPUT, events.UNMATCHED, events.UNSETTLED, events.INPUT_FAULT, events.LINK_LOST, events.LINK_UP)
_MARKS = {REAL: "", FORCED: "BENCH TEST: ", UNKNOWN: "PERHAPS A BENCH TEST: "}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Event:
    """`time` is known for the present boot, and for any boot in which a host gave the LEU the time.

    `inputs` is `real`, `forced` in bench mode, or `unknown` where the records that would tell are lost.
    """

    time: datetime | None
    boot: int
    uptime_ms: int
    event: str
    output: int | None
    detail: str
    inputs: str = REAL


EVENT_HEADINGS = ("Local time", "Boot", "Since boot", "Event", "Output", "Detail")


def event_row(event: Event) -> list[object]:
    """Returns an event for a person to read, under EVENT_HEADINGS."""
    time = f"{event.time.astimezone():%Y-%m-%d %H:%M:%S}" if event.time else "unknown"
    return [time, event.boot, uptime(event.uptime_ms), event.event, event.output or "", event.detail]


def read_log(leu: Leu) -> list[Event]:
    """Returns the LEU's events, oldest first."""
    before = leu.status()
    records, images = leu.log_records(), [leu.image(), leu.image(previous=True)]
    status = leu.status()
    return decode_log(
        records,
        [image for image in images if image],
        {status.boot: datetime.now(UTC) - timedelta(milliseconds=status.uptime_ms)},
        status.bench if (before.boot, before.bench) == (status.boot, status.bench) else None,
    )


def decode_log(
    data: bytes,
    images: Sequence[Image] = (),
    started: Mapping[int, datetime] | None = None,
    forced_now: bool | None = None,
) -> list[Event]:
    """Reads records. Each image, the present one first, names the events of its service.

    `started` dates boots. `forced_now` says whether the LEU was in bench mode when the records were read.
    """
    records = list(records_in(data))
    starts = dict(started or {})
    for record in reversed(records):  # the earliest setting of a boot's clock dates what came before it
        if record and record.kind == events.CLOCK:
            starts[record.boot] = _start(record)
    by_digest = {digest_of(pack_image(image))[:7]: image for image in images}
    # The start of the oldest table's service may have left the ring. With no later one, it is the present table.
    named = None if any(record and record.kind == events.IN_SERVICE for record in records) else next(iter(images), None)
    log: list[Event] = []
    revisions: dict[int, int] = {}  # the digest last in service under each
    for record, inputs in zip(records, input_sources(records, forced_now), strict=True):
        if record is None:
            log.append(Event(None, log[-1].boot if log else 0, 0, "damaged", None, "a record is damaged", inputs))
            continue
        if record.kind == events.CLOCK:
            starts[record.boot] = _start(record)
        elif record.kind == events.IN_SERVICE:
            named = by_digest.get(f"{record.second:07x}")
        time = starts[record.boot] + timedelta(milliseconds=record.uptime_ms) if record.boot in starts else None
        output = record.byte + 1 if record.kind in (events.OUTPUT, events.UNMATCHED, events.UNSETTLED) else None
        name = _NAMES.get(record.kind, "unknown")
        detail = (_MARKS[inputs] if record.kind in _FROM_INPUTS else "") + _detail(record, named)
        if record.kind == events.LOADED and record.byte == protocol.OTHER_SITE:
            revisions.clear()
        if (
            record.kind in (events.LOADED, events.ROLLED_BACK)
            and revisions.get(record.first, record.second) != record.second
        ):
            detail += f"; SAME REVISION, DIFFERENT CONTENT from digest {revisions[record.first]:07x}"
        elif record.kind == events.IN_SERVICE:
            revisions[record.first] = record.second
        log.append(Event(time, record.boot, record.uptime_ms, name, output, detail, inputs))
    return log


def _start(clock: Record) -> datetime:
    return _EPOCH + timedelta(days=clock.first, milliseconds=clock.second - clock.uptime_ms)


def _detail(record: Record, image: Image | None) -> str:
    byte, first, second = record.byte, record.first, record.second
    table = f"revision {first}, digest {second:07x}"
    match record.kind:
        case events.BOOT:
            return "restarted by the watchdog" if byte else "started"
        case events.IN_SERVICE:
            return table
        case events.NO_TABLE:
            return f"lines silent: {explain(byte)[0]}"
        case events.LOADED:
            return f"accepted {table}" + (f", with --force: {explain(byte)[0]}" if byte else "")
        case events.REFUSED:
            return f"{_COMMANDS.get(first, 'a command')}: {explain(byte)[0]}"
        case events.ROLLED_BACK:
            return f"to {table}"
        case events.OUTPUT:
            return _selection(image, byte, first, second)
        case events.UNMATCHED:
            codes = {name: f"{first >> at & 1}{second >> at & 1}" for at, name in enumerate(INPUTS)}
            others = [f"{name} {CODE_WORDS[code]}" for name, code in codes.items() if code != OFF]
            return f"no mask for {', '.join(others)}, and the rest off" if others else "no mask for all inputs off"
        case events.UNSETTLED:
            return "the inputs did not settle in time"
        case events.INPUT_FAULT:
            parts = (("faulty", names_of(first)), ("sound again", names_of(second)))
            return "; ".join(f"{' '.join(names)} {word}" for word, names in parts if names) or "none"
        case events.LINK_LOST | events.LINK_UP:
            sources = image.look_ahead.sources if image else ()
            return f"site {sources[byte].site}" if byte < len(sources) else f"source {byte + 1}"
        case events.SILENCED:
            return f"after {CAUSES.get(byte, 'an unknown cause')}"
        case events.BENCH:
            return "inputs forced" if byte else "inputs released"
        case events.KEY:
            return f"{'link' if byte == protocol.LINK_KEY else 'command'} key {'installed' if first else 'removed'}"
        case events.CLOCK:
            return "a host gave the time"
        case events.DROPPED:
            return f"{first} events came too fast to keep"
        case events.SAMPLES_LOST:
            return "the inputs are proved afresh"
        case events.SERVICE_ERROR:
            return "an exception outside the scan, which went on"
    return f"kind {record.kind}: {byte}, {first}, {second}"


def _selection(image: Image | None, index: int, number: int, rank: int) -> str:
    mask = "no mask" if number == events.NO_MASK else f"mask {number}"
    if image is None or index >= len(image.outputs) or rank >= len(image.outputs[index].telegrams):
        return f"{mask}: response {rank + 1} by restriction"
    return image.outputs[index].selection(None if number == events.NO_MASK else number, rank)
