"""How the telegram commands write lists of telegrams."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

import click

from eurobalise.files import keyword_files
from eurobalise.files.batches import error_code
from eurobalise.files.lists import Entry
from eurobalise.formats import shaping_bits
from eurobalise.notation import to_base64, to_hex
from leu.cli.output import json_option
from leu.cli.telegram.source import Source
from leu.cli.telegram.target import open_target
from leu.errors import CheckFailed, LeuError

_OPTIONS = (
    json_option,
    click.option("--csv", "as_csv", is_flag=True, help="Write deshaped;shaped;errorcode lines, as balise_codec does."),
    click.option("--base64", is_flag=True, help="Write shaped telegrams in base64."),
    click.option("-o", "--output", metavar="FILE", help="Write to a file: a list or, by its name, a .tgm or a .udf."),
)


def listing_options(function: Callable[..., None]) -> Callable[..., None]:
    """Adds the options that `open_listing` takes."""
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


@dataclass
class Listing:
    """Writes entries. As plain text, a line holds one `column`: shaped, unshaped or verdict; or tgm or udf."""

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

    def _tgm(self, entry: Entry) -> str:
        return keyword_files.record(entry.shaped or b"")

    def _udf(self, entry: Entry) -> str:
        return keyword_files.record(entry.unshaped or b"")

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
    path = None if options["output"] in (None, "-") else Path(options["output"])
    form = _form(path, column, options)
    spell = to_base64 if options["base64"] else to_hex
    is_counted = form != column  # in a .tgm or .udf, the count stands above the telegrams
    with open_target(path, column, source, "\r\n" if is_counted else None) as stream, ExitStack() as stack:
        body = stack.enter_context(_scratch()) if is_counted else stream
        if options["as_csv"]:
            stream.write("deshaped;shaped;errorcode" + ";sb;esb" * candidates + "\n")
        listing = Listing(source, body, form, options["as_json"], options["as_csv"], spell, candidates)
        yield listing
        if path and listing.bad and (is_counted or (listing.bad == listing.count and path.is_file())):
            outcome = "is left as it was" if path.is_file() else "is not written"
            raise CheckFailed(f"{path}: {outcome}, since it would lack telegrams. Mend the lines above.")
        if is_counted:
            stream.write(keyword_files.heading(form == "tgm", listing.count))
            body.seek(0)
            stream.writelines(body)


def _form(path: Path | None, column: str, options: dict[str, Any]) -> str:
    suffix = path.suffix.lower() if path else ""
    if suffix == ".tlg":
        raise LeuError(f"{path}: a .tlg is read, but not written. Name a .tgm, a .udf or a .txt.")
    if suffix not in (".tgm", ".udf"):
        return column
    if column == "verdict":
        raise LeuError(f"{path}: a {suffix} holds telegrams, not verdicts. Name a .txt, or use `shape` or `deshape`.")
    if options["as_json"] or options["as_csv"] or options["base64"]:
        raise LeuError(f"{path}: a {suffix} has a form of its own. Leave out --json, --csv and --base64.")
    return suffix[1:]


def _scratch() -> TextIO:
    import tempfile

    return tempfile.TemporaryFile("w+", encoding="ascii")
