"""Working a thing out once for an output, though the checks, the outline and the build each ask for it."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import TypeVar

from leu.sites.model import Output

_T = TypeVar("_T")
_MOST = 8


class _Same:
    """An output cannot be hashed, and is slow to compare. It cannot change either, so its identity will do."""

    def __init__(self, output: Output) -> None:
        self.output = output

    def __hash__(self) -> int:
        return id(self.output)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.output is self.output


def once_an_output(work: Callable[[Output], _T]) -> Callable[[Output], _T]:
    """Keeps the results for the last few outputs."""

    @lru_cache(maxsize=_MOST)
    def kept(same: _Same) -> _T:
        return work(same.output)

    @wraps(work)
    def ask(output: Output) -> _T:
        return kept(_Same(output))

    return ask
