"""Small faults, made in the source of the scan, the link and the checks."""

import ast
import hashlib
from collections import Counter
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ("firmware/leu_firmware/scan/*.py", "firmware/leu_firmware/link.py", "host_tools/leu/proof/*.py")

_PAIRS = [(ast.Lt, ast.LtE), (ast.Gt, ast.GtE), (ast.Eq, ast.NotEq), (ast.In, ast.NotIn), (ast.Is, ast.IsNot)]
_PAIRS += [(ast.Add, ast.Sub), (ast.BitAnd, ast.BitOr), (ast.And, ast.Or), (ast.LShift, ast.RShift)]
_OTHER = dict(_PAIRS) | {second: first for first, second in _PAIRS} | {ast.BitXor: ast.BitAnd, ast.Mult: ast.Add}


@dataclass(frozen=True)
class Mutant:
    name: str  # the file, the function and the change; it survives edits elsewhere
    path: str
    start: int  # in bytes
    end: int
    text: str

    def applied(self, source):
        return source[: self.start] + self.text.encode() + source[self.end :]


def by_text(name, path, old, new):
    source = (ROOT / path).read_bytes()
    assert source.count(old.encode()) == 1, f"{path} no longer has exactly one {old!r}"
    start = source.index(old.encode())
    return Mutant(name, path, start, start + len(old.encode()), new)


def sample(seed, count):
    """The choice depends on each mutant's own name, so an edit changes little of the sample."""
    every = [mutant for pattern in SOURCES for path in sorted(ROOT.glob(pattern)) for mutant in _mutants(path)]
    return sorted(every, key=lambda mutant: hashlib.sha256(f"{seed} {mutant.name}".encode()).digest())[:count]


def _mutants(path):
    source, seen = path.read_bytes(), Counter()
    starts = [0]
    for line in source.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))
    for function in ast.walk(ast.parse(source)):
        for node in _logic(function.body) if isinstance(function, ast.FunctionDef) else ():
            if (text := _changed(node)) is not None:
                name = f"{path.parent.name}/{path.name} {function.name}: {ast.unparse(node)[:70]} => {text[:70]}"
                seen[name] += 1
                span = starts[node.lineno - 1] + node.col_offset, starts[node.end_lineno - 1] + node.end_col_offset
                yield Mutant(name + f" #{seen[name]}" * (seen[name] > 1), str(path.relative_to(ROOT)), *span, text)


def _logic(nodes):
    """Leaves out the wording of messages, annotations, and inner functions, which come in their own turn."""
    for node in nodes:
        if not isinstance(node, ast.JoinedStr | ast.FunctionDef):
            yield node
            yield from _logic(
                [node.value] if isinstance(node, ast.AnnAssign) and node.value else ast.iter_child_nodes(node)
            )


def _changed(node):
    other = deepcopy(node) if isinstance(node, ast.BinOp | ast.BoolOp | ast.Compare) else None
    match node:
        case ast.BinOp() | ast.BoolOp() if type(node.op) in _OTHER:
            other.op = _OTHER[type(node.op)]()
        case ast.Compare() if type(node.ops[0]) in _OTHER:
            other.ops[0] = _OTHER[type(node.ops[0])]()
        case ast.UnaryOp(op=ast.Not() | ast.Invert()):
            other = node.operand
        case ast.Constant(value=bool()):
            return str(not node.value)
        case ast.Constant(value=int()):
            return str(node.value + 1)
        case ast.AugAssign() | ast.Expr(value=ast.Call() | ast.YieldFrom()) | ast.Assign(targets=[ast.Subscript(), *_]):
            return "pass"
        case _:
            return None
    return f"({ast.unparse(other)})"
