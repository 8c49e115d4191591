"""`leu telegram encode`."""

from typing import TYPE_CHECKING, Any

import click

import eurobalise
from eurobalise import TelegramError
from eurobalise.files.lists import Entry
from eurobalise.text_lines import numbered
from leu.cli.output import notice
from leu.cli.telegram.listing import listing_options, open_listing
from leu.cli.telegram.source import Source

if TYPE_CHECKING:
    from eurobalise.files.drafts import Draft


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
