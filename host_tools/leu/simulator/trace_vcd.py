"""Reads a trace from a VCD, as a logic analyser or `leu sim --vcd` writes it."""

import math
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from vcd.reader import Token, TokenKind

from eurobalise import TelegramError
from eurobalise.files.vcd_capture import vcd_tokens
from leu.errors import LeuError
from leu.simulator.trace import Step
from leu.sites.spelling import read_input

_UNITS = ("s", "ms", "us", "ns", "ps", "fs", "as", "zs")
_FAULT_PREFIX = "fault_"


def read_vcd(text: str, path: Path) -> list[Step]:
    """A one-bit signal whose name starts with an input's id is its level, and `x` or a high `fault_ID` is a fault."""
    tokens = vcd_tokens(enumerate(text.split("\n"), 1))
    try:
        return list(_steps(tokens, *_declarations(tokens, path), path))
    except TelegramError as error:
        raise LeuError(f"{path}: {error}") from None


def _declarations(tokens: Iterator[Token], path: Path) -> tuple[Fraction, dict[str, list[tuple[str, bool]]]]:
    """Returns the length of a tick in ms, and for each signal the inputs that it is the level, or the fault, of."""
    tick_ms = None
    signals: dict[tuple[str, bool], str] = {}
    for token in tokens:
        if token.kind is TokenKind.TIMESCALE:
            scale = token.timescale
            tick_ms = Fraction(1000 * int(scale.magnitude), 1000 ** _UNITS.index(scale.unit.value))
        elif token.kind is TokenKind.VAR and token.var.size == 1:
            name = token.var.reference.lower()
            known = read_input(name.removeprefix(_FAULT_PREFIX))
            role = known and (known[0], name.startswith(_FAULT_PREFIX))
            if role and signals.setdefault(role, token.var.id_code) != token.var.id_code:
                raise LeuError(f"{path}: line {token.span.start.line}: a second signal is {role[0]}. Rename one.")
        elif token.kind is TokenKind.ENDDEFINITIONS:
            break
    if not tick_ms:
        raise LeuError(f"{path}: has no $timescale. Export it again, as VCD.")
    if not signals:
        raise LeuError(f"{path}: no one-bit signal is named after an input. Name the channels A1, A2 and so on.")
    return tick_ms, {code: [role for role in signals if signals[role] == code] for code in signals.values()}


def _steps(
    tokens: Iterator[Token], tick_ms: Fraction, roles: dict[str, list[tuple[str, bool]]], path: Path
) -> Iterator[Step]:
    ticks = time_ms = 0
    values: dict[tuple[str, bool], str] = {}
    for token in tokens:
        if token.kind is TokenKind.CHANGE_TIME:
            if token.time_change < ticks:
                raise LeuError(f"{path}: line {token.span.start.line}: the time goes back. Export it again.")
            ticks, time_ms = token.time_change, math.ceil(token.time_change * tick_ms)
        elif token.kind in (TokenKind.CHANGE_SCALAR, TokenKind.CHANGE_VECTOR):
            change = token.scalar_change if token.kind is TokenKind.CHANGE_SCALAR else token.vector_change
            for name, is_fault in roles.get(change.id_code, ()):
                values[name, is_fault] = str(change.value)
                level = {"0": "off", "1": "on"}.get(values.get((name, False), "0"), "fault")
                yield Step(time_ms, name, level if values.get((name, True), "0") == "0" else "fault")
    yield Step(time_ms)
