"""Shaping, deshaping and checking of single telegrams. Ref: SUBSET-036 clause 4.3."""

from collections.abc import Iterable, Iterator

from eurobalise.coding import engine
from eurobalise.coding.checker import CONDITIONS, UNREADABLE
from eurobalise.errors import TelegramError
from eurobalise.formats import BY_SIZE
from eurobalise.notation import parse_shaped, parse_unshaped, to_hex

NO_CANDIDATE = "no choice of scrambling bits gives a valid telegram. Change one bit of the user data."


def shape(unshaped: str) -> str:
    """Returns the first valid shaped telegram, by ascending scrambling bits and then extra shaping bits."""
    for shaped in shape_all(unshaped):
        return shaped
    raise TelegramError(NO_CANDIDATE)


def shape_all(unshaped: str) -> Iterator[str]:
    """Yields every valid shaped telegram that carries this user data, in that order."""
    return map(to_hex, engine.candidates(parse_unshaped(unshaped)))


def check(shaped: str) -> list[str]:
    """Returns the names of the conditions that a shaped telegram breaks; none if it is valid."""
    data = parse_shaped(shaped)
    return breaks(engine.check(data, BY_SIZE[len(data)])[0])


def deshape(shaped: str) -> str:
    """Returns the user data. Raises TelegramError for a telegram that a receiver would reject."""
    return to_hex(receive(parse_shaped(shaped))[0])


def receive(shaped: bytes) -> tuple[bytes, list[str]]:
    """Returns the user data, and the broken conditions that a receiver does not check."""
    form = BY_SIZE[len(shaped)]
    verdict = engine.check(shaped, form)[0]
    if verdict & UNREADABLE:
        raise TelegramError(rejection(shaped, breaks(verdict)))
    return engine.deshape(shaped, form), breaks(verdict)


def breaks(verdict: int) -> list[str]:
    """Names the conditions in a verdict."""
    return [name for place, name in enumerate(CONDITIONS) if verdict >> place & 1]


def rejection(shaped: bytes, broken: Iterable[str]) -> str:
    """Says why a receiver rejects a telegram."""
    if not engine.check(bytes(byte ^ 0xFF for byte in shaped), BY_SIZE[len(shaped)])[0] & UNREADABLE:
        return "the telegram breaks control-bits: every bit is inverted. Invert it, or check what produced it."
    return f"the telegram breaks {', '.join(broken)}, so it cannot be read. Check the copy."
