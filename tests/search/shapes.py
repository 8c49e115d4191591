"""The tables and signals that are searched."""

from dataclasses import dataclass, replace
from itertools import combinations, permutations, product

from leu.device.levels import state_of
from leu.sites.circuits import circuits
from leu.sites.model import ANY, FAULT, OFF, ON, PULSATING, Mask, Timing
from tests.tables import standard

# The shortest that a site may state: phases of 10 or 11 scans, one scan of skew, and one of bounce.
TIMING = Timing(5, 5, 5, 50, 55, 50, 50, 320)
EXACT = replace(TIMING, lit_min_ms=55)  # two flashers with phases that vary would have too many states
SHORT_HOLD = replace(TIMING, hold_ms=100)
# What is left out where the states would be too many.
LEAN = {"hasty": False, "chatter": False, "hold": False, "idles": False}

_CODES = {"0": OFF, "1": ON, "p": PULSATING, "f": FAULT, "x": ANY}
_LETTERS = {code: letter for letter, code in _CODES.items()}


@dataclass(frozen=True)
class Link:
    lag: int = 1  # the longest round trip, in scans
    lossy: bool = False
    timeout_ms: int = 100


@dataclass(frozen=True)
class Shape:
    """A table, the aspects that the signal may show, and what the search takes in. `name` spells the first two."""

    name: str
    masks: tuple
    aspects: tuple
    timing: Timing = TIMING
    link: Link | None = None
    hasty: bool = True  # aspects as brief as bounce
    chatter: bool = True
    hold: bool = True
    idles: bool = True

    @property
    def ranks(self):
        return {str(rank): rank for rank in range(1 + max(int(mask.response) for mask in self.masks))}

    def as_mask(self, aspect):
        return Mask(0, "", aspect, "")


def shape(names, rows, aspects=None, **options):
    """`rows` are like `0p=1`: a letter for each input, and the rank. The signal shows `aspects`, or the rows."""

    def codes(letters):
        return {name: _CODES[letter] for name, letter in zip(names.split(), letters, strict=True)}

    pairs = [row.split("=") for row in rows.split()]
    masks = tuple(Mask(at, letters, codes(letters), rank) for at, (letters, rank) in enumerate(pairs, 1))
    shown = tuple(map(codes, aspects.split() if aspects else [letters for letters, _ in pairs]))
    return Shape(f"{names}: {rows}", masks, shown, **options)


def any_table(names, letters, aspects=None, **options):
    """A mask for every state, so that any misreading shows. `letters` has the codes of each input, as `01 01p`."""
    states = ["".join(state) for state in product(*letters.split())]
    found = shape(names, " ".join(f"{state}=1" for state in states), aspects or " ".join(states), **options)
    return replace(found, name=f"{names} ({letters}): {aspects or 'every state'}")


def standard_shapes(count):
    """Returns each distinct way in which `count` masks of a standard table move its inputs, as a set of columns.

    A column is an input's kind and its code in each mask, with don't-cares dark or lit. Inputs with the same column are
    one, and so are contacts that are each other's opposite. An input that cannot pulsate, and never moves, is left out.
    """
    found = set()
    for circuit in circuits():
        masks = standard(circuit).outputs[0].masks
        can = {name for mask in masks for name, code in mask.codes.items() if code == PULSATING}
        for chosen, dont_care in product(combinations(masks, count), (OFF, ON)):
            states = [state_of(mask, dont_care) for mask in chosen]
            found.add(min(_columns(order, can) for order in permutations(states)))
    return sorted(found)


def _columns(states, can):
    columns = set()
    for name in states[0]:
        letters = "".join(_LETTERS[state[name]] for state in states)
        if name not in can and letters[0] == "1":
            letters = letters.translate(str.maketrans("01", "10"))
        if name in can or "1" in letters:
            columns.add((name[0] == "N", name in can, letters))
    return tuple(sorted(columns))


def _names(columns):
    counts = {False: 0, True: 0}
    for far, _, _ in columns:
        counts[far] += 1
        yield f"{'N' if far else 'A'}{counts[far]}"


def _of_columns(columns):
    """Returns the inputs' names, the aspects, and each input's codes."""
    aspects = list(dict.fromkeys("".join(row) for row in zip(*(letters for _, _, letters in columns), strict=True)))
    codes = " ".join("01p" if can else "01" for _, can, _ in columns)
    return " ".join(_names(columns)), aspects, codes


def standard_transitions():
    """Each shape of two standard masks. Any other state has no mask, so that a misreading breaks the rule."""
    for columns in standard_shapes(2):
        names, aspects, codes = _of_columns(columns)
        if len(aspects) == 2:
            rows = [f"{aspect}={rank}" for rank, aspect in enumerate(aspects, 1)]
            if "p" in codes:  # a mask that nothing fits, so that the same inputs can pulsate as in the standard table
                names, aspects = f"{names} B6", [f"{aspect}0" for aspect in aspects]
                rows = [row.replace("=", "0=") for row in rows]
                rows.append("".join("p" if can else "x" for _, can, _ in columns) + "1=0")
            link = Link() if "N" in names else None
            yield shape(names, " ".join(rows), " ".join(aspects), timing=EXACT if link else TIMING, link=link)


def standard_sequences():
    """Each shape of three standard masks that has up to three inputs, and is within reach.

    A shape of two masks is part of one of three. One of two inputs is part of `any_table`, unless both can pulsate.
    """
    for columns in standard_shapes(3):
        names, aspects, codes = _of_columns(columns)
        moving_flashers = sum(can and len(set(letters)) > 1 for _, can, letters in columns)
        if ("N" in names and "p" in codes) or (len(columns) == 3 and moving_flashers > 1 and "p" in "".join(aspects)):
            continue  # tens of millions of states
        if len(columns) == 3 or codes == "01p 01p":
            yield any_table(names, codes, " ".join(aspects), timing=EXACT, **LEAN)
