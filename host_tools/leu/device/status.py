"""An LEU's account of itself."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

from leu.sites.model import INPUTS
from leu_firmware import events

CAUSES = {
    events.CAUSE_EXCEPTION: "an exception in the scan",
    events.CAUSE_MEMORY: "a damaged table in memory",
    events.CAUSE_LINE: "a fault in the line output",
    events.CAUSE_REPL: "leaving for the MicroPython prompt",
    events.CAUSE_UNJUSTIFIED: "the second channel found an output that the lamps do not justify",
    events.CAUSE_CHANNEL_STOPPED: "one of the two channels stopped",
}


@dataclass(frozen=True)
class OutputStatus:
    """`rank` counts the responses from 0, the most restrictive. While not `settled`, the output holds its telegram."""

    output: int
    mask: int | None
    rank: int
    settled: bool


@dataclass(frozen=True)
class Status:
    """`digest` is the table in service, or None while the lines are silent; `stored` is the one last put in service."""

    site: str | None
    revision: int | None
    digest: str | None
    stored: str | None
    previous: str | None
    silenced: str | None
    firmware: str
    board: str
    python: str
    boot: int
    uptime_ms: int
    jumper: bool
    bench: bool
    keyed: bool
    link_keyed: bool
    keys_damaged: bool
    codes: Mapping[str, str]
    lit: tuple[str, ...]
    outputs: tuple[OutputStatus, ...]
    links: tuple[bool, ...]
    link_rejected: int
    scan_ms: int
    scan_us: int
    worst_scan_us: int
    overruns: int
    worst_delay_ms: int
    self_tests: int
    log_failed: bool
    free_bytes: int | None

    @property
    def simulated(self) -> bool:
        """Whether the LEU is the simulator, which has no signal and no balises."""
        return self.board == "sim"


def names_of(inputs: int) -> tuple[str, ...]:
    """Returns the ids in one of the firmware's sets of inputs."""
    return tuple(name for index, name in enumerate(INPUTS) if inputs >> index & 1)


def parse_status(body: bytes) -> tuple[Status, bytes]:
    """Returns the status, and the nonce for the next signature."""
    raw = json.loads(body)
    name, major, minor, patch, level = raw["python"]
    python = f"{'MicroPython' if name == 'micropython' else 'CPython'} {major}.{minor}.{patch}"
    scan_ms, scan_us, worst_scan_us, overruns, worst_delay_ms = raw["scan"]
    status = Status(
        site=None if raw["site"] is None else bytes.fromhex(raw["site"]).decode(errors="replace"),
        revision=raw["revision"],
        digest=raw["digest"],
        stored=raw["stored"],
        previous=raw["previous"],
        silenced=CAUSES.get(raw["silenced"], "an unknown cause") if raw["silenced"] else None,
        firmware=raw["firmware"],
        board=raw["board"],
        python=python if level in ("", "final") else f"{python}-{level}",
        boot=raw["boot"],
        uptime_ms=60_000 * raw["uptime"][0] + raw["uptime"][1],
        jumper=bool(raw["jumper"]),
        bench=raw["bench"],
        keyed=raw["keys"][0],
        link_keyed=raw["keys"][1],
        keys_damaged=raw["keys_damaged"],
        codes={name: f"{code:02b}" for name, code in zip(INPUTS, raw["codes"] or (), strict=False)},
        lit=names_of(raw["lit"] or 0),
        outputs=tuple(OutputStatus(number, *fields[:3]) for number, fields in enumerate(raw["outputs"], 1)),
        links=tuple(raw["links"]),
        link_rejected=raw["link_rejected"],
        scan_ms=scan_ms,
        scan_us=scan_us,
        worst_scan_us=worst_scan_us,
        overruns=overruns,
        worst_delay_ms=worst_delay_ms,
        self_tests=raw["self_tests"],
        log_failed=raw["log_failed"],
        free_bytes=raw["free"],
    )
    return status, bytes.fromhex(raw["nonce"])
