"""A site as the designer states it. Each field that comes from `site.toml` has the name of its key."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from leu.sites.response import Group, Response, Track
from leu.train import Train, default_train

ON, OFF, PULSATING, FAULT, ANY = "11", "10", "01", "00", "XX"
CODES = (ON, OFF, PULSATING, FAULT)
CODE_WORDS = {ON: "on", OFF: "off", PULSATING: "pulsating", FAULT: "fault", ANY: "any"}

LOCAL_INPUTS = tuple(f"{module}{number}" for module in "AB" for number in range(1, 7))
LOOK_AHEAD_INPUTS = tuple(f"N{number}" for number in range(1, 13))
INPUTS = LOCAL_INPUTS + LOOK_AHEAD_INPUTS

SITE_FILE = "site.toml"
SITE_FORMAT = 2

State = Mapping[str, str]
"""A code for each input, by the input's id."""


@dataclass(frozen=True)
class Mask:
    """One row of a table. `codes` has every input of the table."""

    number: int
    aspect: str
    codes: Mapping[str, str]
    response: str
    row: int = 0  # in the file, for messages


@dataclass(frozen=True)
class Table:
    """A mask table. `labels` maps each input's id to its lamp or contact, in the order of `INPUTS`.

    `masks` are in the order of their numbers.
    """

    path: Path
    labels: Mapping[str, str]
    masks: tuple[Mask, ...]

    def lamp(self, name: str) -> str:
        """Returns an input's id and label, as in the header."""
        return f"{name} {self.labels.get(name, '')}".rstrip()


@dataclass(frozen=True)
class Output:
    """One balise output. `responses` run from the most restrictive to the least.

    A group that is not controlled has one response, and a table with no masks.
    """

    number: int
    table: Table
    group: Group
    track: Track
    responses: tuple[Response, ...]

    @property
    def ranks(self) -> dict[str, int]:
        """Each response's place by its name, 0 being the most restrictive."""
        return {response.name: rank for rank, response in enumerate(self.responses)}


@dataclass(frozen=True)
class Timing:
    """What the LEU may assume of the signal."""

    scan_ms: int = 2
    debounce_ms: int = 10
    skew_ms: int = 50
    lit_min_ms: int = 250
    lit_max_ms: int = 900
    dark_min_ms: int = 150
    dark_max_ms: int = 700
    hold_ms: int = 3500


@dataclass(frozen=True)
class Wiring:
    """`c4` pairs an output's number with the input that carries its balise's C4, which blocks it for `c4_ms`."""

    c4: tuple[tuple[int, str], ...] = ()
    c4_ms: int = 50
    output_4_gpio: int = 15


@dataclass(frozen=True)
class Source:
    """Another LEU that feeds this one. `inputs` maps an `N` input here to a local input there."""

    site: str
    inputs: Mapping[str, str]
    address: str = "0.0.0.0"
    port: int = 7400


@dataclass(frozen=True)
class Reader:
    """Another LEU that may read some of this one's local inputs."""

    site: str
    inputs: tuple[str, ...]


@dataclass(frozen=True)
class LookAhead:
    """This LEU's end of its links. The addresses are IPv4, and count only on a board with Ethernet."""

    sources: tuple[Source, ...] = ()
    readers: tuple[Reader, ...] = ()
    address: str = "0.0.0.0"
    netmask: str = "255.255.255.0"
    gateway: str = "0.0.0.0"
    port: int = 7400


@dataclass(frozen=True)
class Acceptance:
    """A warning that the designer accepts. `details` holds the other keys, which say which one."""

    rule: str
    reason: str
    output: int | None
    details: Mapping[str, str | int]


@dataclass(frozen=True)
class Site:
    """One LEU with one to four outputs, or that many groups with no LEU."""

    folder: Path
    id: str
    revision: int
    outputs: tuple[Output, ...]
    description: str = ""
    timing: Timing = Timing()
    look_ahead: LookAhead = LookAhead()
    acceptances: tuple[Acceptance, ...] = ()
    format: int = 1
    train: Train = field(default_factory=default_train)  # that the checks and the papers brake with
    train_path: Path | None = None
    heading: str = ""  # the comment that the file starts with
    examples: tuple[tuple[int, str], ...] = ()  # the line and the key of each value that is marked EXAMPLE
    wiring: Wiring = Wiring()

    @property
    def path(self) -> Path:
        """The file that states the site."""
        return self.folder / SITE_FILE

    @property
    def files(self) -> tuple[Path, ...]:
        """Every file that the site is read from."""
        return (self.path, *(output.table.path for output in self.outputs), *filter(None, [self.train_path]))

    @property
    def has_leu(self) -> bool:
        """False where the groups are fixed."""
        return all(output.group.controlled for output in self.outputs)
