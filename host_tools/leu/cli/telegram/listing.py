"""How the telegram commands write lists of telegrams."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

import click

from eurobalise.files.batches import error_code
from eurobalise.files.lists import Entry
from eurobalise.formats import shaping_bits
from eurobalise.notation import to_base64, to_hex
from leu.cli.output import json_option
from leu.cli.telegram.source import Source
from leu.errors import CheckFailed, LeuError
from leu.files import refuse_replacing

_OPTIONS = (
    json_option,
    click.option("--csv", "as_csv", is_flag=True, help="Write deshaped;shaped;errorcode lines, as balise_codec does."),
    click.option("--base64", is_flag=True, help="Write shaped telegrams in base64."),
    click.option("-o", "--output", metavar="FILE", help="Write to a file, which is replaced only at the end."),
)


def listing_options(function: Callable[..., None]) -> Callable[..., None]:
    """Adds the options that `open_listing` takes."""
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


@dataclass
class Listing:
    """Writes entries. As plain text, a line holds one `column`: shaped, unshaped or verdict."""

    source: Source
    stream: TextIO
    column: str
    as_json: bool
    as_csv: bool
    spell: Callable[[bytes], str]
    candidates: bool = False
    count: int = 0
    bad: int = 0

    def write(self, entries: list[Entry]) -> None:
        """Writes a batch, and reports its bad lines in their place."""
        render = self._json if self.as_json else self._csv if self.as_csv else getattr(self, f"_{self.column}")
        lines = []
        self.count += len(entries)
        for entry in entries:
            if self.as_csv or not entry.problem:
                lines.append(render(entry))
            if entry.problem:
                self.bad += 1
                self._flush(lines)
                self.source.report(entry.line or None, entry.problem)
        self._flush(lines)

    def _flush(self, lines: list[str]) -> None:
        self.stream.write("\n".join([*lines, ""]))
        self.stream.flush()
        lines.clear()

    def _shaped(self, entry: Entry) -> str:
        return self.spell(entry.shaped) if entry.shaped else ""

    def _unshaped(self, entry: Entry) -> str:
        return to_hex(entry.unshaped) if entry.unshaped else ""

    def _verdict(self, entry: Entry) -> str:
        verdict = f"breaks {', '.join(entry.breaks)}" if entry.breaks else "valid"
        return verdict if self.source.is_literal else f"line {entry.line}: {verdict}"

    def _csv(self, entry: Entry) -> str:
        text = f"{self._unshaped(entry)};{self._shaped(entry)};{error_code(entry)}"
        return text + ";{};{}".format(*shaping_bits(entry.shaped)) if self.candidates and entry.shaped else text

    def _json(self, entry: Entry) -> str:
        # Formatted here for speed: no value has a character that JSON escapes.
        unshaped = f'"{to_hex(entry.unshaped)}"' if entry.unshaped else "null"
        more = ""
        if self.column == "verdict":
            more = ', "breaks": ' + str(list(entry.breaks)).replace("'", '"')
        elif self.candidates and entry.shaped:
            more = ', "sb": {}, "esb": {}'.format(*shaping_bits(entry.shaped))
        return f'{{"line": {entry.line or 1}, "unshaped": {unshaped}, "shaped": "{self._shaped(entry)}"{more}}}'


@contextmanager
def open_listing(source: Source, column: str, options: dict[str, Any], candidates: bool = False) -> Iterator[Listing]:
    """Opens the output that `listing_options` asked for."""
    if options["as_json"] and options["as_csv"]:
        raise LeuError("--json and --csv are two forms of output. Choose one.")
    name = options["output"]
    with _output(name) as stream:
        if options["as_csv"]:
            stream.write("deshaped;shaped;errorcode" + ";sb;esb" * candidates + "\n")
        spell = to_base64 if options["base64"] else to_hex
        listing = Listing(source, stream, column, options["as_json"], options["as_csv"], spell, candidates)
        yield listing
        if listing.bad and name not in (None, "-") and os.path.isfile(name):
            in_place = os.path.isfile(source.argument) and os.path.samefile(name, source.argument)
            if in_place or listing.bad == listing.count:
                raise CheckFailed(f"{name}: is left as it was, or its content would be lost. Mend the lines above.")


@contextmanager
def _output(name: str | None) -> Iterator[TextIO]:
    if name is None or name == "-":
        yield sys.stdout
        return
    if os.path.isdir(name):
        raise LeuError(f"{name}: is a folder. Name a file to write.")
    refuse_replacing(Path(name))
    target = os.path.realpath(name)
    if not os.path.isdir(os.path.dirname(target)):
        raise LeuError(f"{name}: there is no such folder. Make it, or choose another place.")
    is_device = os.path.exists(name) and not os.path.isfile(name)  # which must not be replaced
    scratch = name if is_device else f"{target}.{os.getpid()}.tmp"
    try:
        with open(scratch, "w", encoding="ascii") as stream:
            yield stream
        if not is_device:
            os.replace(scratch, target)
    except OSError as error:
        raise LeuError(
            f"{name}: cannot be written ({error.strerror}). Close any program that holds it, or choose another place."
        ) from None
    finally:
        if not is_device and os.path.exists(scratch):
            os.remove(scratch)
