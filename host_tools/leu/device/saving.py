"""An LEU's log and images, as files to keep.

Each may replace an earlier file of its kind. That file may be the only copy of what it holds, since an LEU forgets old
events and tables, so it is set aside under another name unless the new one holds it all.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from leu.device.client import Leu
from leu.device.log import Event
from leu.errors import LeuError
from leu.files import guard_result, opening, unused_name, write_atomic
from leu.images.contents import Image
from leu.images.format import digest_of, unpack_image
from leu.images.saving import file_stem
from leu.tables import read_table, write_csv, write_xlsx

LOG_COLUMNS = [field.name for field in fields(Event)]

_OWN_LOG = r"\Atime([,;])boot\1uptime_ms\1event\1output\1detail(\1inputs)?\n"
_OWN_IMAGE = r"\AOLEU"


@dataclass(frozen=True)
class Pulled:
    """An image that was read back. `set_aside` is where a different one at `path` has gone."""

    path: Path
    image: Image
    digest: str
    set_aside: Path | None


def event_record(event: Event) -> dict[str, Any]:
    """Returns an event by LOG_COLUMNS, in local time."""
    return asdict(event) | {"time": event.time and event.time.astimezone().isoformat(timespec="milliseconds")}


def check_log_file(path: Path) -> None:
    """Raises LeuError unless a log may be written at `path`."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise LeuError(f"{path}: the name must end in .csv or .xlsx. For JSON, give --json.")
    guard_result(path, _OWN_LOG)


def save_log(events: Sequence[Event], path: Path) -> Path | None:
    """Writes CSV or a workbook, as the name says. Returns where an earlier log with other events has gone."""
    check_log_file(path)
    write = write_xlsx if path.suffix.lower() == ".xlsx" else write_csv
    rows = [list(event_record(event).values()) for event in events]
    return _replace(path, lambda: write(path, LOG_COLUMNS, rows), lambda: _holds_more(path, events))


def _holds_more(path: Path, events: Sequence[Event]) -> bool:
    """Dates are left out of the comparison, since those of the present boot differ a little at each reading."""
    if path.suffix.lower() == ".xlsx" and opening(path).count("\n") > 1:  # someone has added a sheet
        return True
    try:
        earlier = read_table(path, lambda cells: "uptime_ms" in cells, max_bytes=16 << 20, max_rows=100_000)
    except LeuError:
        return True
    now = {
        (str(event.boot), str(event.uptime_ms), event.event, str(event.output or ""), event.detail) for event in events
    }
    return len(earlier.header) > len(LOG_COLUMNS) or any(row.cells[1:6] not in now for row in earlier.rows)


def check_image_file(path: Path | None) -> None:
    """Raises LeuError unless an image may be written at `path`."""
    guard_result(path, _OWN_IMAGE)


def pull_image(leu: Leu, path: Path | None = None, previous: bool = False) -> Pulled:
    """Saves the image in service, or the one before it. The default name has its site, revision and digest."""
    data = leu.pull(previous)
    image, digest = unpack_image(data, f"the image on {leu.port}"), digest_of(data)
    target = path or Path(f"{file_stem(image.site)}-r{image.revision}-{digest[:8]}.leu")
    check_image_file(target)
    aside = _replace(target, lambda: write_atomic(target, data), lambda: target.read_bytes() != data)
    return Pulled(target, image, digest, aside)


def _replace(path: Path, write: Callable[[], None], holds_more: Callable[[], bool]) -> Path | None:
    aside = unused_name(path) if path.is_file() and path.stat().st_size and holds_more() else None
    if aside:
        write_atomic(aside, path.read_bytes())
    try:
        write()
    except LeuError:
        if aside:
            aside.unlink()
        raise
    return aside
