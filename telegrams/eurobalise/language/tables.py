"""From what a person writes (tables of names, with units and words) to fields."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches

from eurobalise.errors import TelegramError
from eurobalise.language.grammar import Repeated, walk
from eurobalise.language.kinds import DATA, Character, Variable
from eurobalise.language.packets import layout_of
from eurobalise.language.packets.general import HEADER
from eurobalise.language.variables.common import L_PACKET, NID_PACKET, Q_DIR, Q_SCALE
from eurobalise.language.versions import spell

DEFAULT_VERSION = "2.0"


def header_fields(table: Mapping[str, object]) -> list[tuple[str, int]]:
    """Returns the fields of a header."""
    source = _Tables(table, "header")
    source.scope.entries.setdefault("M_VERSION", [DEFAULT_VERSION])
    with source:
        for variable in HEADER:
            source.value(variable)
    return source.fields()


def packet_fields(table: Mapping[str, object], m_version: int) -> list[tuple[str, int]]:
    """Returns the fields of one packet, given as a `[[packet]]` table of the TOML that `leu telegram encode` takes."""
    if not isinstance(m_version, int):
        raise TelegramError(f"m_version is {m_version!r:.20}. Give the raw M_VERSION, such as 32 for version 2.0.")
    source = _Tables(table, "packet")
    with source:
        layout = layout_of(source.value(NID_PACKET), m_version)
        source.place = [f"packet {layout.nid}"]
        if not layout.versions and "DATA" not in source.scope.entries:
            raise TelegramError(
                f"version {spell(m_version)} has no such balise packet. Check the number, or give its bits as DATA."
            )
        if layout.framed:
            source.value(Q_DIR)
            source.taken.append((L_PACKET, 0))
        walk(layout.body, source)
        if layout.framed:
            source.taken[2] = source.computed(L_PACKET, sum(variable.bits for variable, _ in source.taken))
    return source.fields()


class _Scope:
    """One table. Each entry is a list, from which values are taken in order, since a name can occur twice."""

    def __init__(self, table: object) -> None:
        if not isinstance(table, Mapping):
            raise TelegramError(f"{table!r:.40} is not a table. Write NAME = value lines under a heading.")
        self.entries = {
            str(key).upper(): list(value) if isinstance(value, (list, tuple)) else [value]
            for key, value in table.items()
        }
        if len(self.entries) < len(table):
            raise TelegramError("a name is there twice, in upper and lower case. Remove one.")
        self.spelling = {str(key).upper(): str(key) for key in table}
        self.wanted: list[str] = []

    def finish(self) -> None:
        for key, values in self.entries.items():
            if values and key in self.wanted:
                raise TelegramError(f"{key} has more values than places. Remove the last.")
            if values:
                close = get_close_matches(key, self.wanted, 1, 0.75)
                remedy = "Remove it, or set the qualifier that it depends on."
                if close and close[0] in self.entries:
                    remedy += f" {close[0]} is there already."
                elif close:
                    remedy = f"Did you mean {close[0].lower() if self.spelling[key].islower() else close[0]}?"
                raise TelegramError(f"{self.spelling[key][:40]} has no place here. {remedy}")


class _Tables:
    """The `Source` of tables. As a context manager, it refuses what is left over and puts the place into an error."""

    def __init__(self, table: object, place: str) -> None:
        self.scope = _Scope(table)
        self.place = [place]
        self.scale = 1
        self.taken: list[tuple[Variable, int]] = []

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None:
            try:
                self.scope.finish()
            except TelegramError as left_over:
                error = left_over
        if isinstance(error, TelegramError):
            raise TelegramError(f"{', '.join(self.place)}: {error}") from None

    def fields(self) -> list[tuple[str, int]]:
        return [(variable.name, value) for variable, value in self.taken]

    def given(self, variable: Variable) -> int | None:
        self.scope.wanted.append(variable.name)
        values = self.scope.entries.get(variable.name) or self.scope.entries.get(variable.alias or "")
        if not values:
            return None
        written = values.pop(0)
        if isinstance(written, str):
            if spare := re.fullmatch(r"spare ([0-9]{1,20})", written):
                return variable.checked(int(spare[1]))
            return variable.read(written, self.scale)
        if isinstance(written, float):
            raise TelegramError(f"{variable.name} is {written}. Write a whole raw number, or its meaning in quotes.")
        value = variable.checked(written)
        if variable.is_spare(value):
            raise TelegramError(
                f"{variable.name} {value} is out of range: the standard keeps that raw value spare. "
                f'Correct it, or write "spare {value}" to send it on purpose.'
            )
        return value

    def computed(self, variable: Variable, actual: int) -> tuple[Variable, int]:
        if (stated := self.given(variable)) not in (None, actual):
            raise TelegramError(f"{variable.name} is {stated}, but the content makes it {actual}. Leave it out.")
        return variable, variable.checked(actual)

    def value(self, variable: Variable) -> int:
        value = self.given(variable)
        if value is None:
            value = int(bool(self.scope.entries.get(variable.announces))) if variable.announces else variable.default
        if value is None:
            raise self.missing(variable)
        if variable is Q_SCALE:
            self.scale = value
        self.taken.append((variable, value))
        return value

    def missing(self, variable: Variable) -> TelegramError:
        name = variable.name
        if name in self.scope.entries:
            return TelegramError(f"{name} is needed once more. Give its values in order, as in {name} = [1, 2].")
        close = get_close_matches(name, [key for key in self.scope.entries if key not in self.scope.wanted], 1, 0.85)
        return TelegramError(f"{name} is missing. " + (f"Is {close[0]} meant to be it?" if close else "Add it."))

    def iterations(self, repeated: Repeated) -> Iterator[None]:
        outer = self.scope
        outer.wanted.append(repeated.label.upper())
        is_text = isinstance(repeated.first, Character)
        tables = self.characters(repeated.first) if is_text else outer.entries.pop(repeated.label.upper(), [])
        self.taken.append(self.computed(repeated.counter, len(tables)))
        for number, table in enumerate(tables, 1):
            self.place.append(f"{repeated.label} {number}")
            self.scope = _Scope(table)
            yield
            self.scope.finish()
            self.place.pop()
        self.scope = outer

    def text(self, name: str, pattern: str, remedy: str) -> str:
        values = self.scope.entries.pop(name, [""])
        if len(values) != 1 or not isinstance(values[0], str) or not re.fullmatch(pattern, values[0]):
            raise TelegramError(f"{name} cannot be sent. {remedy}")
        return values[0]

    def characters(self, variable: Variable) -> list[object]:
        if variable.name not in self.scope.entries:
            raise self.missing(variable)
        text = self.text(variable.name, r"[\x00-\xff]*", "Write one text in quotes, in the characters of ISO 8859-1.")
        return [{variable.name: ord(character)} for character in text]

    def rest(self) -> None:
        words = self.text(
            "DATA", r" *((0x[0-9A-Fa-f]+|0b[01]+)( +|\Z))*", 'Write hex or bits in quotes, as in "0x1F40 0b101".'
        ).split()
        bits = "".join(word[2:] if word[1] == "b" else f"{int(word, 16):0{4 * len(word) - 8}b}" for word in words)
        for start in range(0, len(bits), 32):
            chunk = bits[start : start + 32]
            self.taken.append((DATA[len(chunk)], int(chunk, 2)))
