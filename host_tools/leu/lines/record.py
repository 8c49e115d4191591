"""A design's folder, and its record `design.json`: what the sites alone do not say."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from leu.errors import LeuError
from leu.files import read_text
from leu.lines.model import Line
from leu.lines.read import read_line
from leu.sites.schema import BadKey, build

DESIGN_FORMAT = 1
RECORD, LINE_FOLDER, SITES_FOLDER = "design.json", "line", "sites"
BALISE_SPACING_M = 3
MAX_RECORD_BYTES = 256 << 20


@dataclass(frozen=True, slots=True)
class Group:
    """A balise group. Its place is that of `N_PIG` 0, which trains meet first."""

    name: str
    site: str  # the id, and the folder under `sites`
    output: int  # from 1
    track: str
    km: float
    controlled: bool
    nid_bg: int
    functions: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Shows:
    """A state of one signal: at stop, or else cleared for a route that suits `taking` and `avoiding`."""

    signal: str
    proceed: bool
    taking: tuple[str, ...] = ()  # turnouts, between it and the next signal
    avoiding: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Wire:
    """A local input. It is on, or flashing, when all the states of any one entry hold, and otherwise off."""

    input: str
    label: str
    signal: str  # whose contact or lamp it reads
    text: str
    on: tuple[tuple[Shows, ...], ...] = ()
    flashing: tuple[tuple[Shows, ...], ...] = ()


@dataclass(frozen=True, slots=True)
class Leu:
    site: str
    signal: str
    sensing: str
    circuit: str  # a standard circuit's name, or "generated"
    wiring: tuple[Wire, ...] = ()


@dataclass(frozen=True, slots=True)
class Working:
    """One run of an assessment."""

    route: str
    given: Mapping[str, str] = field(default_factory=dict)  # the row of the register that was derived
    steps: tuple[tuple[str, ...], ...] = ()  # each a clause and a text
    review: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Hazard:
    """`id` is that of the turnout, sign or signal; for a buffer stop, of the track."""

    type: str  # turnout, speed-sign, overlap, trainstop, buffer-stop or approach
    id: str
    track: str
    km: float
    verdict: str
    supervised: bool
    speed_kmh: float | None = None  # for Medium trains, if supervised
    speed_high_kmh: float | None = None
    workings: tuple[Working, ...] = ()


@dataclass(frozen=True)
class Record:
    groups: tuple[Group, ...] = ()
    leus: tuple[Leu, ...] = ()
    hazards: tuple[Hazard, ...] = ()
    notices: tuple[str, ...] = ()
    retired_nid_bg: tuple[int, ...] = ()  # of groups that an earlier design had, and so are not given out again


@dataclass(frozen=True)
class Design:
    folder: Path
    line: Line
    record: Record

    def site_folder(self, site: str) -> Path:
        return self.folder / SITES_FOLDER / site


def read_design(folder: Path | str) -> Design:
    """Raises LeuError."""
    folder = Path(folder)
    record = read_record(folder)
    line = read_line(folder / LINE_FOLDER)
    for number, group in enumerate(record.groups, 1):
        track = line.tracks.get(group.track)
        if not track or not 0 <= track.at_m(group.km) <= track.length_m:
            raise LeuError(f"{folder / RECORD}: groups[{number}]: {group.name} is off its track. Correct track or km.")
    return Design(folder, line, record)


def read_record(folder: Path) -> Record:
    path = folder / RECORD
    if not path.is_file():
        raise LeuError(f"{folder}: is not a design, as it has no {RECORD}. Make one with `leu line design LINE -o`.")
    remedy = "Restore it from a copy, or design the line into a new folder."
    try:
        content = json.loads(read_text(path, MAX_RECORD_BYTES))
        if not isinstance(content, dict) or content.pop("format", None) != DESIGN_FORMAT:
            raise LeuError(f"{path}: is not a design of format {DESIGN_FORMAT}. Check it, or install a newer open-leu.")
        record = build(Record, content, "")
    except (ValueError, RecursionError, BadKey) as error:
        raise LeuError(f"{path}: is damaged ({str(error)[:200]}). {remedy}") from None
    for group in record.groups:
        if not group.site.replace("-", "").replace("_", "").isalnum():
            raise LeuError(f"{path}: is damaged ({group.site[:80]!r} is not the name of a site). {remedy}")
    return record


def record_text(record: Record) -> str:
    """JSON with a line for each group, LEU and hazard, so that two designs can be compared."""
    parts = [f'"format": {DESIGN_FORMAT}']
    for name, value in vars(record).items():
        lines = ",".join("\n" + json.dumps(item, default=as_json, ensure_ascii=False) for item in value)
        parts.append(f'"{name}": [{lines}\n]')
    return "{\n" + ",\n".join(parts) + "\n}\n"


def as_json(item: Any) -> dict[str, Any]:
    """The fields of a part of the record, without those that are None."""
    return {name: value for name in item.__dataclass_fields__ if (value := getattr(item, name)) is not None}
