"""Changes to an output's responses, and to the telegrams that are programmed into its balises."""

from collections.abc import Iterator, Mapping

from leu.errors import LeuError
from leu.images.contents import ImageOutput
from leu.images.diff import ranking
from leu.images.diff.change import Change, changes_from
from leu.responses.meaning import Meaning, read_meaning
from leu.responses.meaning_text import details, fields_text, summary
from leu.responses.units import NC_CDDIFF_HIGH, NC_CDDIFF_MEDIUM

Difference = tuple[str, bool | None]

# The variables of the mapped packets that `details` puts into words, or that follow from those.
_IN_WORDS = frozenset(
    "NID_PACKET L_PACKET Q_DIR Q_SCALE N_ITER V_MAIN L_ENDSECTION M_MAMODE V_MAMODE L_MAMODE "  # noqa: SIM905
    "V_EMA Q_DANGERPOINT D_DP D_GRADIENT Q_GDIR G_A D_STATIC V_STATIC V_DIFF".split()
)


def response_names(old: ImageOutput, new: ImageOutput) -> dict[str, str]:
    """Returns the new name of each old response that remains. One with the same packets may have been renamed."""
    names = {name: name for name in old.telegrams if name in new.telegrams}
    added = [name for name in new.telegrams if name not in names]
    for name, telegram in old.telegrams.items():
        same = (other for other in added if _content(new.telegrams[other]) == _content(telegram))
        if name not in names and (other := next(same, None)) is not None:
            names[name] = other
            added.remove(other)
    return names


def _content(telegram: str) -> object:
    try:
        return read_meaning(telegram).packets
    except LeuError:
        return telegram


def _summary(telegram: str) -> str:
    try:
        return summary(read_meaning(telegram))
    except LeuError as error:
        return str(error)


def response_changes(old: ImageOutput, new: ImageOutput, names: Mapping[str, str]) -> Iterator[Change]:
    for name, telegram in old.telegrams.items():
        if name not in names:
            yield Change("telegram", f'Response "{name}" is removed. It was: {_summary(telegram)}.')
        elif names[name] != name:
            yield Change("telegram", f'Response "{name}" is renamed "{names[name]}".')
    for name, telegram in new.telegrams.items():
        if name not in names.values():
            yield Change("telegram", f'Response "{name}" is added: {_summary(telegram)}.')
    order = [name for name in new.telegrams if name in names.values()]
    if [names[name] for name in old.telegrams if name in names] != order:
        yield Change("telegram", f"The order of restriction is now: {_quoted(list(new.telegrams))}.")
    yield from _telegram_changes(old, new, names)


def _quoted(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _telegram_changes(old: ImageOutput, new: ImageOutput, names: Mapping[str, str]) -> Iterator[Change]:
    """A change that several telegrams share is told once."""
    programmed = {
        "the default telegram": (old.default_telegram, new.default_telegram),
        "the fixed telegram": (old.fixed_telegram, new.fixed_telegram),
    }
    pairs = {f'"{now}"': (old.telegrams[was], new.telegrams[now]) for was, now in names.items()} | programmed
    shared: dict[Difference, list[str]] = {}
    for name, pair in pairs.items():
        for difference in _differences(*pair):
            shared.setdefault(difference, []).append(name)
    for (words, less), where in shared.items():
        listed = " and ".join(filter(None, [", ".join(where[:-1]), where[-1]]))
        yield Change("telegram", f"In {'every telegram' if len(where) == len(pairs) else listed}, {words}", less)
    balises = ("controlled", "fixed") if new.controlled else ("response", "header alone")
    for (name, (was, now)), balise in zip(programmed.items(), balises, strict=True):
        if was != now and not new.controlled:
            yield Change("telegram", f"The balise with the {balise} must be programmed again.", None)
        elif was != now:
            yield Change("telegram", f"The {balise} balise must be programmed again with {name}.", None)


def _differences(old: str, new: str) -> list[Difference]:
    if old == new:
        return []
    try:
        was, now = read_meaning(old), read_meaning(new)
    except LeuError as error:
        return [(f"the bits change, and {error}", None)]
    content = [*_orders(was, now), *_settings(was, now)]
    if not content and was.packets != now.packets:
        lists = ("; ".join(f"{nid}: {fields_text(fields)}" for nid, fields in side.packets) for side in (was, now))
        content = [(changes_from("the list of packets", *(f"[{text}]" for text in lists)), None)]
    return [*content, *_header(was, now)] or [("the content is the same, and its shaping differs.", False)]


def _orders(was: Meaning, now: Meaning) -> Iterator[Difference]:
    if was.direction != now.direction:
        words = changes_from("the direction", was.direction or "none", now.direction or "none")
        yield words, bool(was.direction) or None
    verdicts = {
        "Order": was.trip,
        "Speeds": was.trip or ranking.faster(was, now),
        "Authority": ranking.worst([ranking.longer(was, now), was.mode != now.mode and not now.trip and None]),
        "Gradients": ranking.steeper(was, now),
        "Linking": not now.trip and ranking.unlinked(was, now),
        "LS marker": False,
    }
    before, after = details(was), details(now)
    for part in {**before, **after}:
        if before.get(part) != after.get(part):
            texts = (f"[{side[part]}]" if part in side else "none" for side in (before, after))
            names = {"Speeds": "the speed profile", "Gradients": "the gradient profile", "LS marker": "the LS marker"}
            name = names.get(part, f"the {part.lower()}")
            yield changes_from(name.replace("the packet", "packet"), *texts), verdicts.get(part)


def _settings(was: Meaning, now: Meaning) -> Iterator[Difference]:
    """The variables that every build sets alike, in case a different tool or release made one of the images."""
    before, after = (
        {packet[0]: packet[1] for packet in side.packets if packet not in side.others} for side in (was, now)
    )
    for nid in (12, 80, 21, 27):
        if nid in before and nid in after:
            old, new = ({pair for pair in side[nid] if not _in_words(*pair)} for side in (before, after))
            if old != new:
                texts = (f"[{fields_text(tuple(sorted(pairs)))}]" for pairs in (old - new, new - old))
                yield changes_from(f"packet {nid}", *texts), None


def _in_words(name: str, value: int) -> bool:
    ours = {"V_RELEASEDP": range(121), "Q_DIFF": (0,), "NC_CDDIFF": (NC_CDDIFF_MEDIUM, NC_CDDIFF_HIGH)}
    return name in _IN_WORDS or value in ours.get(name, ())


def _header(was: Meaning, now: Meaning) -> Iterator[Difference]:
    if was.long != now.long:
        yield changes_from("the format", *("long" if side.long else "short" for side in (was, now))), False
    if was.group != now.group:
        yield changes_from("the balise group", was.group, now.group), None
    if was.system_version != now.system_version:
        yield changes_from("the system version", was.system_version, now.system_version), None
    for name, old in was.header.items():
        new = now.header[name]
        if old != new and name not in ("NID_C", "NID_BG", "M_VERSION"):
            harmless = name == "M_MCOUNT" and max(old, new) < 254
            yield changes_from(name, old, new), False if harmless else None
