"""Turns a declaration into a Python function that reads its bits, several times as fast as walking it.

The function reads sound bits only. At a spare value or the end of the data it gives up, and the decoder walks the
declaration instead, to say what is odd. construct's own compiler keeps a context for each block, which is most of the
cost; here a condition such as `this.Q_DIR == 1` tests a local variable.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import Any

from construct import IfThenElse, Pass, Struct, Switch

from eurobalise.language.grammar import Element, Repeated, Rest
from eurobalise.language.kinds import DATA, Variable
from eurobalise.language.telegram import Cell
from eurobalise.language.variables.common import L_PACKET, Q_SCALE

Compiled = Callable[[int, int, int], tuple[list[Cell], int] | None]
"""From the bits as a number, their count and a place in them, to the fields and the place after them."""

_FUNCTION = """
def read(number, size, bit):
    cells, start, end, scale, path = [], bit, None, 1, ()
{body}
    if end is None or end == bit:
        return cells, bit
"""


def compiled(*elements: Element) -> Compiled:
    """Compiles a block. If it has L_PACKET, that must be the length of the whole block."""
    names: dict[str, Any] = {"DATA": DATA}
    exec(_FUNCTION.format(body="\n".join(_indented(_block(elements, 0, names)))), names)
    function: Compiled = names["read"]
    return function


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"    {line}" for line in [*lines] or ["pass"])


def _block(elements: Iterable[Any], depth: int, names: dict[str, Any]) -> Iterator[str]:
    for are_variables, run in groupby(elements, lambda element: isinstance(element, Variable)):
        if are_variables:
            yield from _variables(list(run), depth, names)
        else:
            for element in run:
                yield from _structure(element, depth, names)


def _variables(run: list[Variable], depth: int, names: dict[str, Any]) -> Iterator[str]:
    """Neighbours are cut from the long number in one piece."""
    width, offset = sum(variable.bits for variable in run), 0
    yield f"if bit + {width} > size: return None"
    yield f"piece = number >> size - bit - {width} & {(1 << width) - 1}"
    for variable in run:
        local, constant = f"{variable.name}_{depth}", f"variable_{len(names)}"
        names[constant] = variable
        yield f"{local} = piece >> {width - offset - variable.bits} & {variable.largest}"
        if variable.bits <= 8:
            if spare := set(filter(variable.is_spare, range(variable.largest + 1))):
                yield f"if {local} in {spare}: return None"
        elif variable.top < variable.largest or type(variable).is_spare is not Variable.is_spare:
            yield f"if {constant}.is_spare({local}): return None"
        if variable is Q_SCALE:
            yield f"scale = {local}"
        elif variable is L_PACKET:
            yield f"end = start + {local}"
        yield f"cells.append(({constant}, {local}, bit + {offset}, scale, path))"
        offset += variable.bits
    yield f"bit += {width}"


def _structure(element: Any, depth: int, names: dict[str, Any]) -> Iterator[str]:
    def inner(*elements: Element) -> Iterator[str]:
        return _indented(_block(elements, depth, names))

    if isinstance(element, Struct):
        yield from _block(element.subcons, depth + 1, names)
    elif isinstance(element, IfThenElse):
        yield f"if {_expression(element.condfunc, depth)}:"
        yield from inner(element.thensubcon)
        yield "else:"
        yield from inner(element.elsesubcon)
    elif isinstance(element, Switch):
        for place, (key, case) in enumerate(element.cases.items()):
            yield f"{'elif' if place else 'if'} {_expression(element.keyfunc, depth)} == {key}:"
            yield from inner(case)
        yield "else:"
        yield from inner(element.default)
    elif isinstance(element, Repeated):
        yield from _variables([element.counter], depth, names)
        yield f"outer_{depth} = path"
        yield f"for turn in range(1, {element.counter.name}_{depth} + 1):"
        yield f"    path = (*outer_{depth}, f'{element.label} {{turn}}')"
        yield from inner(element.body)
        yield f"path = outer_{depth}"
    elif isinstance(element, Rest):
        yield "if end > size: return None"
        yield "while bit < end:"
        yield "    data = DATA[min(32, end - bit)]"
        yield "    cells.append((data, number >> size - bit - data.bits & data.largest, bit, scale, path))"
        yield "    bit += data.bits"
    elif element is not Pass:
        raise TypeError(f"{element!r} has no place in a packet's declaration")


def _expression(expression: object, depth: int) -> str:
    """construct spells an expression as Python, with `this['_']['X']` for the X of the block around."""
    path = r"this((?:\['_'\])*)\['(\w+)'\]"
    return re.sub(path, lambda found: f"{found[2]}_{depth - found[1].count('_')}", repr(expression))
