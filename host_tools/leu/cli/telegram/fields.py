"""`leu telegram decode`, `encode`, `diff` and `group`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import eurobalise
from eurobalise import TelegramError
from eurobalise.files import batches
from eurobalise.files.lists import Entry
from eurobalise.files.text import numbered
from eurobalise.formats import BY_SIZE
from eurobalise.notation import to_hex
from leu.cli.output import emit, json_option, notice, say
from leu.cli.telegram.listing import listing_options, open_listing
from leu.cli.telegram.source import Source

if TYPE_CHECKING:
    from eurobalise.files.drafts import Draft

_LARGEST_GROUP = 8


def _received(source: Source) -> Iterator[Entry]:
    for batch in source.entries():
        batches.receive(batch, jobs=1)
        yield from batch


def _decode(entry: Entry) -> "eurobalise.Telegram":
    if entry.problem:
        raise TelegramError(entry.problem)
    return eurobalise.decode(to_hex(entry.shaped or entry.unshaped or b""))


def _decode_few(source: Source, most: int, remedy: str) -> "list[eurobalise.Telegram]":
    """Decodes a source that is of use only as a whole."""
    telegrams: list[eurobalise.Telegram] = []
    for entry in _received(source):
        try:
            telegrams.append(_decode(entry))
        except TelegramError as error:
            source.refuse(error if source.is_literal else f"line {entry.line}: {error}")
        if len(telegrams) > most:
            source.refuse(f"holds too many telegrams. {remedy}")
    return telegrams


@click.command()
@click.argument("argument", metavar="SOURCE")
@json_option
def decode(argument: str, as_json: bool) -> None:
    """Print a telegram's fields and their meanings."""
    source = Source(argument)
    for entry in _received(source):
        telegram, problem = None, None
        try:
            telegram = _decode(entry)
        except TelegramError as error:
            problem = error
            if isinstance(error, eurobalise.DecodeError) and not as_json:
                telegram = error.partial
        if telegram:
            form = BY_SIZE[len(telegram.unshaped) // 2].name
            if as_json:
                forms = {"unshaped": telegram.unshaped, "shaped": entry.shaped and to_hex(entry.shaped)}
                emit({"line": entry.line, "format": form, **forms, "fields": telegram.fields, "notes": telegram.notes})
            else:
                say(str(telegram) if source.is_literal else f"Line {entry.line}, {form} format\n{telegram}\n")
        if problem:
            source.report(entry.line, problem)
    source.finish()


@click.command()
@click.argument("argument", metavar="FILE")
@click.option("--short", is_flag=True, help="Use the short format, of 210 user bits.")
@click.option("--unshaped", is_flag=True, help="Print the user data in place of the shaped telegram.")
@listing_options
def encode(argument: str, short: bool, unshaped: bool, **options: Any) -> None:
    """Make telegrams from TOML or from `decode --json`.

    \b
        [header]
        NID_C = 1
        NID_BG = 42
        Q_LINK = "linked"
        [[packet]]
        NID_PACKET = 12
        V_MAIN = "80 km/h"
        L_ENDSECTION = "1200 m"

    A number without quotes is a raw value: V_MAIN = 80 is 400 km/h.
    """
    from eurobalise.files.drafts import drafts

    source, draft = Source(argument), None
    with open_listing(source, "unshaped" if unshaped else "shaped", options) as listing:
        try:
            for draft in drafts(numbered(source.blocks())):
                listing.write([_encode(source, draft, short)])
        except TelegramError as error:
            source.refuse(error)
        if draft is None:
            source.refuse("holds no telegram. See `leu telegram encode --help` for an example.")
    source.finish()


def _encode(source: Source, draft: "Draft", short: bool) -> Entry:
    """Encodes and shapes, and has the checker pass the result."""
    try:
        if draft.problem:
            raise TelegramError(draft.problem)
        unshaped = eurobalise.encode(draft.fields, short)
        shaped = eurobalise.shape(unshaped)
        read_back = eurobalise.decode(shaped)
        if eurobalise.check(shaped) or read_back.unshaped != unshaped:
            raise TelegramError("the checker does not pass what the shaper made. Report this fault of open-leu.")
    except TelegramError as error:
        if draft.line is None:
            raise
        return Entry(draft.line, problem=str(error))
    for note in read_back.notes:
        notice(f"note: {source.place(draft.line)}: {note}")
    if draft.bare_speeds:
        notice(f"note: {source.name}: a speed without a unit is a raw value: {'; '.join(draft.bare_speeds)}.")
    return Entry(draft.line or 0, bytes.fromhex(unshaped), bytes.fromhex(shaped))


@click.command()
@click.argument("old")
@click.argument("new", required=False)
@json_option
def diff(old: str, new: str | None, as_json: bool) -> None:
    """Compare two telegrams by field.

    Give two telegrams, two files of one telegram, or one file of two. Exit status is 1 if they differ.
    """
    sources = [Source(argument) for argument in (old, new) if argument is not None]
    remedy = "Give two telegrams, two files of one, or one file of two."
    telegrams = [telegram for source in sources for telegram in _decode_few(source, 2 // len(sources), remedy)]
    if len(telegrams) < 2:
        sources[0].refuse(f"holds one telegram. {remedy}")
    differences = eurobalise.diff(*telegrams)
    for one in differences:
        if as_json:
            emit({"place": one.place, "name": one.name, "old": one.old, "new": one.new, "message": str(one)})
        else:
            say(str(one))
    if not differences and not as_json:
        same = telegrams[0].unshaped == telegrams[1].unshaped
        say("The fields are the same." + ("" if same else " The format or the unused bits differ."))
    click.get_current_context().exit(int(bool(differences)))


@click.command()
@click.argument("arguments", metavar="SOURCE...", nargs=-1, required=True)
@json_option
def group(arguments: tuple[str, ...], as_json: bool) -> None:
    """Check that telegrams make one balise group.

    Give one telegram for each balise, in any order.
    """
    remedy = f"Give one group, of at most {_LARGEST_GROUP} balises."
    telegrams = [one for argument in arguments for one in _decode_few(Source(argument), _LARGEST_GROUP, remedy)]
    problems = eurobalise.check_group(telegrams)
    header = telegrams[0].header
    if as_json:
        emit({"nid_c": header["NID_C"], "nid_bg": header["NID_BG"], "problems": problems})
    else:
        for finding in problems or ["headers, positions and counters agree."]:
            say(f"Group {header['NID_C']}-{header['NID_BG']}: {finding}")
    click.get_current_context().exit(int(bool(problems)))
