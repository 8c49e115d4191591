"""Whether one telegram lets a train do anything that another does not."""

from collections.abc import Iterable, Sequence

from leu.errors import LeuError
from leu.responses.meaning import Meaning, read_meaning
from leu.responses.profile import lowest
from leu.train import CANT_DEFICIENCY_MM

_REACTIONS = ("trip", "service-brake", "none", "spare")  # the strongest first


def less_restrictive(old: str, new: str) -> bool | None:
    """Compares two telegrams. None where they differ in something that cannot be ranked."""
    try:
        was, now = read_meaning(old), read_meaning(new)
    except LeuError:
        return None
    if was.direction != now.direction:
        return bool(was.direction) or None  # the trains that had the orders lose them
    if was.trip != now.trip:
        return was.trip
    return worst([faster(was, now) or longer(was, now), steeper(was, now), unlinked(was, now), _same_others(was, now)])


def worst(verdicts: Iterable[bool | None]) -> bool | None:
    found = set(verdicts)
    return True if True in found else None if None in found else False


def _same_others(was: Meaning, now: Meaning) -> bool | None:
    old, new = ((m.others, m.mode, m.repositioning, m.level_1_at_m, m.header["Q_LINK"]) for m in (was, now))
    return False if old == new else None


def longer(was: Meaning, now: Meaning) -> bool:
    """True if a train may go farther, or come to the end faster."""
    old, new = ((m.authority_m, m.authority_m + m.overrun_m, m.end_kmh, m.release_kmh) for m in (was, now))
    return not now.trip and any(after > before for before, after in zip(old, new, strict=True))


def faster(was: Meaning, now: Meaning) -> bool:
    """True if a higher speed is allowed to any category at any place within both authorities."""
    for category in (None, *CANT_DEFICIENCY_MM):
        profiles = was.profile(category), now.profile(category)
        old, new = ([(step.at_m, step.speed_kmh) for step in lowest(profile.spans)] for profile in profiles)
        if _higher(old, new, min(profile.end_m for profile in profiles)):
            return True
    return False


def steeper(was: Meaning, now: Meaning) -> bool:
    """True if any place is said to be more uphill, so that a train will brake later."""
    old, new = ([(step.at_m, step.permille) for step in meaning.gradients] for meaning in (was, now))
    return _higher(old, new, min(was.authority_m, now.authority_m))


def _higher(old: Sequence[tuple[float, float]], new: Sequence[tuple[float, float]], end_m: float) -> bool:
    before, after = dict(old), dict(new)
    was = now = None
    for at_m in sorted(at_m for at_m in {*before, *after} if at_m < end_m):
        was, now = before.get(at_m, was), after.get(at_m, now)
        if was is not None and now is not None and now > was:
            return True
    return False


def unlinked(was: Meaning, now: Meaning) -> bool | None:
    """True if missing a group ahead has a weaker reaction or none. Other changes of linking cannot be ranked."""
    if was.linking == now.linking:
        return False
    reactions = {(link.nid_c, link.nid_bg): link.reaction for link in now.linking}
    for link in was.linking:
        if _REACTIONS.index(reactions.get((link.nid_c, link.nid_bg), "none")) > _REACTIONS.index(link.reaction):
            return True
    return None
