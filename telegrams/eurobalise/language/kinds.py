"""The kinds of ETCS variable: how a raw value is put into words, and how words are read back."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import construct

from eurobalise.errors import TelegramError

if TYPE_CHECKING:
    Element = construct.Construct[Any, Any]
else:
    Element = construct.Construct  # generic in the stubs only

SPARE = "spare"
_METRES_BY_SCALE = {0: Decimal("0.1"), 1: Decimal(1), 2: Decimal(10)}


class Variable(Element):
    """A plain number. Values above `top` are spare unless `special` names them.

    In TOML, a variable that is left out takes `default`; or, if it `announces` another, 1 just when that is there.
    `alias` is its name in other issues of the standard.
    """

    name: str

    def __init__(
        self,
        name: str,
        bits: int,
        *,
        top: int | None = None,
        special: Mapping[int, str] | None = None,
        default: int | None = None,
        announces: str | None = None,
        alias: str | None = None,
    ) -> None:
        super().__init__()
        self.name, self.bits, self.largest = name, bits, (1 << bits) - 1
        self.top = self.largest if top is None else top
        self.special = special or {}
        self.default, self.announces, self.alias = default, announces, alias

    def _parse(self, stream: Any, context: Any, path: str) -> int:
        value: int = stream.value(self)
        return value

    def is_spare(self, value: int) -> bool:
        """Tells whether the standard gives `value` no meaning."""
        return value > self.top and value not in self.special

    def meaning(self, value: int, scale: int) -> str:
        """Returns `value` in words; nothing for a plain number. `scale` is the packet's Q_SCALE."""
        if value in self.special:
            return self.special[value]
        return SPARE if self.is_spare(value) else self._describe(value, scale)

    def read(self, text: str, scale: int) -> int:
        """Returns the raw value that `text` means: the reverse of `meaning`."""
        wanted = " ".join(text.lower().split())
        for value, words in self.special.items():
            if wanted == words.lower():
                return value
        found = self._interpret(wanted, scale)
        if found is None:
            forms = ["a raw number without quotes", *self._examples(), *(f'"{w}"' for w in self.special.values())]
            raise TelegramError(f"{self.name} cannot be {text[:60]!r}. Write one of: {', '.join(forms)}.")
        return found

    def checked(self, value: object) -> int:
        """Returns `value` if it is a whole number that fits."""
        if type(value) is not int and (isinstance(value, bool) or not isinstance(value, int)):
            raise TelegramError(f"{self.name} is {value!r:.60}. Give a whole number from 0 to {self.largest}.")
        if not 0 <= value <= self.largest:
            shown = value if value.bit_length() < 200 else "far too large and"
            raise TelegramError(f"{self.name} {shown} is out of range. Give a raw value from 0 to {self.largest}.")
        return value

    def _describe(self, value: int, scale: int) -> str:
        return ""

    def _interpret(self, text: str, scale: int) -> int | None:
        return None

    def _examples(self) -> list[str]:
        return []


class Choice(Variable):
    """One of a list of meanings, from 0 up. None, and any value past the list, is spare."""

    def __init__(self, name: str, bits: int, *meanings: str | None, **options: Any) -> None:
        special = {value: words for value, words in enumerate(meanings) if words}
        super().__init__(name, bits, top=-1, special=special | options.pop("special", {}), **options)


class Quantity(Variable):
    """A number of equal steps of a unit."""

    def __init__(self, name: str, bits: int, step: str, unit: str, **options: Any) -> None:
        super().__init__(name, bits, **options)
        self.step, self.unit = Decimal(step), unit

    def _step(self, scale: int) -> Decimal | None:
        return self.step

    def _describe(self, value: int, scale: int) -> str:
        step = self._step(scale)
        return f"{value * step} {self.unit}".strip() if step else ""

    def _interpret(self, text: str, scale: int) -> int | None:
        found = re.fullmatch(rf"([0-9]{{1,12}}(?:\.[0-9]{{1,6}})?) ?{re.escape(self.unit.lower())}", text)
        step = self._step(scale)
        if not found or not step:
            return None
        steps, excess = divmod(Decimal(found[1]), step)
        if excess:
            below, above = self._describe(int(steps), scale), self._describe(int(steps) + 1, scale)
            raise TelegramError(f'{self.name} cannot be {text}, and is not rounded. Write "{below}" or "{above}".')
        highest = self.top - 1 if self.top in self.special else self.top
        if steps > highest:
            raise TelegramError(f"{self.name} {text} is out of range. The most is {self._describe(highest, scale)}.")
        return int(steps)

    def _examples(self) -> list[str]:
        return [f'a quantity such as "{self._describe(16, 1)}"']


class Speed(Quantity):
    """0 to 600 km/h, in steps of 5."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, 7, "5", "km/h", top=120, **options)


class Distance(Quantity):
    """A distance or a length, in the steps that Q_SCALE sets. `last` is the meaning of 32767."""

    def __init__(self, name: str, last: str | None = None) -> None:
        super().__init__(name, 15, "1", "m", special={32767: last} if last else None)

    def _step(self, scale: int) -> Decimal | None:
        return _METRES_BY_SCALE.get(scale)


class Digits(Variable):
    """Binary-coded decimal, left-aligned and filled with F."""

    def is_spare(self, value: int) -> bool:
        return value not in self.special and not self._describe(value, 0).isdigit()

    def _describe(self, value: int, scale: int) -> str:
        return f"{value:0{self.bits // 4}X}".rstrip("F")

    def _interpret(self, text: str, scale: int) -> int | None:
        return int(text.ljust(self.bits // 4, "F"), 16) if re.fullmatch(f"[0-9]{{1,{self.bits // 4}}}", text) else None

    def _examples(self) -> list[str]:
        return [f"up to {self.bits // 4} digits in quotes"]


class Flags(Variable):
    """A set of at least one member, the first in the lowest bit."""

    def __init__(self, name: str, bits: int, members: Sequence[str]) -> None:
        super().__init__(name, bits, top=(1 << len(members)) - 1)
        self.members = members

    def is_spare(self, value: int) -> bool:
        return not 0 < value <= self.top

    def _describe(self, value: int, scale: int) -> str:
        return " ".join(member for place, member in enumerate(self.members) if value >> place & 1)

    def _interpret(self, text: str, scale: int) -> int | None:
        places = {member.lower(): place for place, member in enumerate(self.members)}
        wanted = set(text.split())
        return sum(1 << places[member] for member in wanted) if wanted and wanted <= places.keys() else None

    def _examples(self) -> list[str]:
        return [f'some of "{" ".join(self.members)}"']


class Character(Variable):
    """A character of ISO 8859-1."""

    def _describe(self, value: int, scale: int) -> str:
        return repr(chr(value))


class Data(Variable):
    """Up to 32 bits that ETCS does not interpret. The name carries the width, so that they survive a round trip."""

    def __init__(self, bits: int) -> None:
        super().__init__(f"DATA_{bits}", bits)

    def _describe(self, value: int, scale: int) -> str:
        return f"0b{value:0{self.bits}b}" if self.bits % 4 else f"0x{value:0{self.bits // 4}X}"


DATA = {bits: Data(bits) for bits in range(1, 33)}
