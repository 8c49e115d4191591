"""Changing an LEU's table in two steps: a plan for a person to read, then carrying out just that plan."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from leu.device.client import Leu, Progress
from leu.device.errors import Refused
from leu.device.status import Status
from leu.errors import CheckFailed
from leu.images.build import need_leu, open_image
from leu.images.contents import Image
from leu.images.contents_text import mask_name
from leu.images.diff import Change, differences
from leu.images.format import digest_of, pack_image, unpack_image
from leu.proof import WARNING
from leu.proof.failures import check_failures
from leu.proof.run import check_alone
from leu.sites.folders import site_folder
from leu.sites.load import load_site
from leu.sites.model import Output, Table
from leu.sites.response import Group, Response, Track
from leu_firmware import protocol

_WRONG_SIDE = "wrong-side-failure"


@dataclass(frozen=True)
class Candidate:
    """A table to load. An image does not hold its site's acceptances, so only `from_site` are all `warnings` open."""

    name: str
    image: Image
    data: bytes
    warnings: tuple[str, ...]
    from_site: bool


@dataclass(frozen=True)
class Plan:
    """What a load or a rollback would do. `changes` is None where the LEU has no sound table to compare with."""

    before: Status
    candidate: Candidate
    changes: tuple[Change, ...] | None
    same_revision: bool  # the LEU holds other content under the candidate's site and revision
    objection: str = ""  # what only `force` overrides
    rollback: bool = False

    def cautions(self) -> str:
        """Sums up what calls for a second look, or returns "" if nothing does."""
        verdicts = [change.less_restrictive for change in self.changes or ()]
        counts = {
            "LESS RESTRICTIVE changes": verdicts.count(True),
            "Changes to CHECK": verdicts.count(None),
            "Warnings": len(self.candidate.warnings),
        }
        return " ".join(f"{name}: {count}." for name, count in counts.items() if count)


def open_candidate(path: Path, notify: Callable[[str], None] = lambda notice: None) -> Candidate:
    """Reads an image, or builds a site folder, with the warnings that whoever loads it should see."""
    image, data = open_image(path, notify)
    if not site_folder(path).is_dir():
        return Candidate(str(path), image, data, tuple(_wrong_side_failures(image)), False)
    found = [each for each in check_alone(load_site(path, lambda notice: None))[0] if each.severity == WARNING]
    found.sort(key=lambda each: each.rule != _WRONG_SIDE)
    return Candidate(str(path), image, data, tuple(f"[{f.rule}] {f.message}" for f in found if not f.accepted), True)


def image_candidate(name: str, data: bytes) -> Candidate:
    """The same for the bytes of an image file."""
    image = unpack_image(data, name)
    need_leu(image, name)
    return Candidate(name, image, data, tuple(_wrong_side_failures(image)), False)


def _wrong_side_failures(image: Image) -> Iterator[str]:
    for built in image.outputs:
        # The analysis reads only the masks and the order of the responses.
        table = Table(Path(), built.labels, built.masks)
        output = Output(built.number, table, Group(0, 0), Track(0, 0), tuple(map(Response, built.telegrams)))
        masks = {mask.number: mask for mask in built.masks}
        place = f"Output {built.number}: if" if len(image.outputs) > 1 else "If"
        for found in (finding.details for finding in check_failures(output) if finding.rule == _WRONG_SIDE):
            before, after = masks[int(found["from_mask"])], masks[int(found["to_mask"])]
            yield (
                f"[{_WRONG_SIDE}] {place} {table.lamp(str(found['input']))} fails ({found['failure']}), "
                f"mask {mask_name(before)} reads as mask {mask_name(after)}, "
                f'and the LEU sends "{after.response}" for "{before.response}".'
            )


def plan_load(leu: Leu, candidate: Candidate) -> Plan:
    """Compares a table with the LEU's. It changes nothing."""
    before, old, previous = leu.status(), leu.image(), leu.image(previous=True)
    new, digest = candidate.image, digest_of(candidate.data)
    held = [(before.site, before.revision, before.stored)]
    held += [(previous.site, previous.revision, before.previous)] if previous and before.stored != digest else []
    same_revision = any((site, number) == (new.site, new.revision) and other != digest for site, number, other in held)
    objection = ""
    if before.site is not None and before.site != new.site:
        objection = f"is for site {new.site}, and this LEU is {before.site}"
    elif before.revision is not None and new.revision < before.revision:
        objection = f"is revision {new.revision}, and this LEU has {before.revision}"
    return Plan(before, candidate, tuple(differences(old, new)) if old else None, same_revision, objection)


def plan_rollback(leu: Leu) -> Plan:
    """Compares the LEU's previous table with its present one. It changes nothing."""
    before, old, new = leu.status(), leu.image(), leu.image(previous=True)
    if new is None:
        raise Refused(leu.port, protocol.NO_PREVIOUS)
    candidate = Candidate("the previous table", new, pack_image(new), tuple(_wrong_side_failures(new)), False)
    changes = tuple(differences(old, new)) if old else None
    same_revision = (before.site, before.revision) == (new.site, new.revision)
    return Plan(before, candidate, changes, same_revision, rollback=True)


def carry_out(leu: Leu, plan: Plan, force: bool = False, progress: Progress | None = None) -> Status:
    """Does what was planned, unless the LEU's tables have changed since.

    An objection without `force` is put to the firmware all the same, so that its refusal is in its log.
    """
    now = leu.status()
    if (now.stored, now.previous) != (plan.before.stored, plan.before.previous):
        raise CheckFailed(f"{leu.port}: the LEU's table has changed since it was compared. Start again.")
    if plan.rollback:
        return leu.rollback()
    try:
        return leu.load(plan.candidate.data, force, progress)
    except Refused as refusal:
        if refusal.result in (protocol.OTHER_SITE, protocol.OLDER_REVISION):
            raise Refused(leu.port, refusal.result, f" ({plan.candidate.name} {plan.objection})") from None
        raise
