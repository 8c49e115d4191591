"""Finding the column that a heading names, however it is spelt, and guessing at one that it does not quite name."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

from leu.assess.several import features_of, numbered
from leu.assess.working import listed

_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5}
_NUMBERED = re.compile(rf"({'|'.join(_ORDINALS)})(\D+)|(\D*)([1-9][0-9]?)(?:(?<=^.)(?:st|nd|rd|th))?(\D*)")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+")
_ALIKE = {
    **dict.fromkeys(["high", "medium", "kph", "limit"], "speed"),
    **dict.fromkeys(["m", "km", "dist", "metres", "at"], "distance"),
    **dict.fromkeys(["s", "seconds"], "time"),
    **{"grade": "gradient", "slope": "gradient", "lx": "crossing", "curve": "radius", "station": "platform"},
}


def key(name: str) -> str:
    """`Sign 1 High` and `sign1_high` have one key. A unit stays in it, so `gradient (%)` is not `gradient`."""
    return re.sub(r"[^\w%‰]|_", "", name.casefold())


def numbered_column(heading: str, names: Mapping[str, str], asset: type[Any]) -> tuple[str, int] | None:
    """The column and the number of a heading such as `hazard_m_2`, `Hazard 2 (m)` or `second_hazard_m`."""
    if found := _NUMBERED.fullmatch(key(heading)):
        name = names.get(found[2] or found[3] + found[5])
        if name and any(name in feature.columns for feature in features_of(asset).values()):
            return name, _ORDINALS[found[1]] if found[1] else int(found[4])
    return None


def near_misses(
    unknown: Sequence[str], columns: Collection[str], present: Collection[str]
) -> Iterator[tuple[str, str]]:
    """Yields each heading that is nearly a column's name, with that name, or with several that fit alike."""
    for heading in unknown:
        if heading and not key(heading).startswith("expect"):
            scores = {name: _likeness(heading[:80], name, name in present) for name in columns}
            if best := max(scores.values()):
                yield heading, listed([name for name in columns if scores[name] == best], "or")


def second_of(asset: type[Any]) -> list[str]:
    """The columns of each feature's second item."""
    return [numbered(name, 2) for feature in features_of(asset).values() for name in feature.columns]


def _likeness(heading: str, name: str, present: bool) -> float:
    """A slip of the keys ranks first, then the same words, then similar letters.

    A heading must be much closer to be mistaken for a column that the register has as well.
    """
    ratio = SequenceMatcher(None, key(heading), key(name)).ratio()
    if name.endswith("_2") and not re.search("[0-9]|next|other|more|further", heading.lower()):
        return 0
    if ratio >= (0.75 if len(name) == 4 else 0.88):
        return 10 + ratio
    if present:
        return 0
    words, wanted = _words(heading), _words(name)
    if (shared := len({*words} & {*wanted})) and wanted[0] in words:
        fit = shared / len({*words}) + shared / len({*wanted})
        if fit > 1.3 or shared == len({*wanted}):
            return (
                2 + fit + 0.02 * (words[0] == wanted[0]) + 0.01 * (name.rpartition("_")[2] in heading.lower().split())
            )
    longer = len(name) > 3 and key(name) in key(heading)
    shorter = len(key(heading)) > 5 and key(heading) in key(name)
    return ratio + 0.1 * longer if ratio >= 0.75 or longer or shorter else 0


def _words(text: str) -> list[str]:
    return [_ALIKE.get(word, word) for word in map(str.lower, _WORD.findall(text))]
