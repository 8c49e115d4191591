"""Reasoning about sets of states without listing them.

A mask allows each input either one code or all four, whatever the other inputs are. So two masks share a state
exactly when no input has a different code in each, and any such input is a conflict between them.
"""

from leu.sites.model import ANY, CODE_WORDS, OFF, Mask, State, Table


def conflicts(first: Mask, second: Mask) -> list[str]:
    """Returns the inputs that the two masks both test, for different codes."""
    other = second.codes
    return [name for name, code in first.codes.items() if ANY != code != other[name] != ANY]


def covers(wide: Mask, narrow: Mask) -> bool:
    """Whether `wide` matches every state that `narrow` does."""
    return all(code in (ANY, narrow.codes[name]) for name, code in wide.codes.items())


def example(first: Mask, second: Mask | None = None) -> dict[str, str]:
    """Returns a state that matches `first`, and `second` at every input but their conflicts. Free inputs are off."""
    other = (second or first).codes
    return {name: next(c for c in (code, other[name], OFF) if c != ANY) for name, code in first.codes.items()}


def in_words(table: Table, state: State) -> str:
    """Returns a state in the table's own lamp names, as `A3 Y pulsating; A1 MK LT, A2 R off`."""
    lamps: dict[str, list[str]] = {code: [] for code in sorted(CODE_WORDS, key=lambda code: code == OFF)}
    for name, code in state.items():
        lamps[code].append(table.lamp(name))
    return "; ".join(f"{', '.join(names)} {CODE_WORDS[code]}" for code, names in lamps.items() if names)


def named(mask: Mask) -> str:
    """Returns a mask's number and aspect."""
    return f"mask {mask.number} ({mask.aspect})" if mask.aspect else f"mask {mask.number}"
