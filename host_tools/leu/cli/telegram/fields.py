"""`leu telegram decode`, `diff` and `group`."""

import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

import click

import eurobalise
from eurobalise import TelegramError
from eurobalise.files import batches
from eurobalise.files.lists import Entry
from eurobalise.formats import BY_SIZE
from eurobalise.notation import bit_strings, to_hex
from leu.cli.output import emit, json_option, say
from leu.cli.telegram.encoding import encode as encode
from leu.cli.telegram.source import Source
from leu.errors import LeuError

_LARGEST_GROUP = 8
_LARGEST_TRACK = 50_000
_as_json = json.JSONEncoder(check_circular=False).encode


def _decode(entry: Entry) -> "eurobalise.Telegram":
    """Decodes an entry that has been received."""
    from eurobalise.language.decoding import decode_user_data

    if entry.text:
        return eurobalise.decode(entry.text)
    if entry.problem or not entry.unshaped:
        raise TelegramError(entry.problem)
    return decode_user_data(entry.unshaped, entry.breaks)


def _decode_any(entry: Entry, m_version: int, as_packets: bool) -> "eurobalise.Telegram":
    """What is no telegram is taken for packets only if every bit fits known ones."""
    if as_packets:
        return eurobalise.decode_packets(entry.text or to_hex(entry.shaped or entry.unshaped or b""), m_version)
    try:
        return _decode(entry)
    except TelegramError as error:
        with suppress(TelegramError):
            packets = eurobalise.decode_packets(entry.text, m_version)
            if packets.packets[0].nid != 255 and all(one.title != "unknown packet" for one in packets.packets):
                return packets
        if 0 < len("".join(entry.text.split())) < 200 and bit_strings(entry.text) and entry.problem:
            raise TelegramError(f"{error} If it is a packet, --packet tells what is wrong with it.") from None
        raise


def _decode_few(source: Source, most: int, remedy: str) -> "Iterator[eurobalise.Telegram]":
    """Decodes a source that is of use only as a whole."""
    entries = list(islice(chain.from_iterable(source.entries(any_length=True)), most + 1))
    if len(entries) > most:
        source.refuse(f"holds too many telegrams. {remedy}")
    batches.receive(entries, jobs=1)
    for entry in entries:
        try:
            yield _decode(entry)
        except TelegramError as error:
            source.refuse(error if source.is_literal else f"line {entry.line}: {error}")


def _m_version(text: str) -> int:
    from eurobalise.language.versions import ALL, spell

    known = {spell(version): version for version in ALL}
    if text not in known:
        raise LeuError(f"--system-version {text[:20]} is not known. Give one of {', '.join(known)}.")
    return known[text]


@click.command()
@click.argument("argument", metavar="SOURCE")
@click.option("--packet", "as_packets", is_flag=True, help="Read each line as packets, with no header.")
@click.option("--system-version", default="2.0", metavar="X.Y", help="That of packets with no header. Default: 2.0.")
@json_option
def decode(argument: str, as_packets: bool, system_version: str, as_json: bool) -> None:
    """Print a telegram's fields and their meanings.

    It also takes a lone packet, and a telegram that ends at packet 255, in hex or as 0s and 1s.
    """
    source, m_version = Source(argument), _m_version(system_version)
    for batch in source.entries(any_length=True):
        batches.receive(batch, jobs=1)
        for entry in batch:
            try:
                _show(source, entry, _decode_any(entry, m_version, as_packets), system_version, as_json)
            except TelegramError as error:
                if isinstance(error, eurobalise.DecodeError):
                    if error.partial and not as_json:
                        _show(source, entry, error.partial, system_version, as_json)
                elif source.is_literal and not (entry.shaped or entry.unshaped):
                    source.refuse_argument(error)
                source.report(entry.line, error)
        sys.stdout.flush()
    source.finish()


def _show(source: Source, entry: Entry, telegram: "eurobalise.Telegram", version: str, as_json: bool) -> None:
    form = BY_SIZE[len(telegram.unshaped) // 2].name if telegram.unshaped else "packet"
    if not telegram.unshaped:
        telegram = replace(telegram, notes=(f"with no header, this is read as version {version}.", *telegram.notes))
    if as_json:
        shaped = entry.shaped and entry.unshaped and telegram.unshaped and to_hex(entry.shaped)
        forms = {"unshaped": telegram.unshaped or None, "shaped": shaped or None}
        record = {"line": entry.line, "format": form, **forms, "fields": telegram.fields, "notes": telegram.notes}
        sys.stdout.write(_as_json(record) + "\n")  # flushed once a batch, for speed
    else:
        say(str(telegram) if source.is_literal else f"Line {entry.line}, {form} format\n{telegram}\n")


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
    """Check the balise groups of a track, or one group.

    Give one telegram for each balise, in any order. NID_C and NID_BG tell the groups apart.
    """
    telegrams: list[str] = []
    for argument in arguments:
        remedy = f"Give at most {_LARGEST_TRACK:,} in all."
        telegrams += (one.unshaped for one in _decode_few(Source(argument), _LARGEST_TRACK - len(telegrams), remedy))
    groups = eurobalise.check_track(telegrams)
    if len(groups) == 1 and len(telegrams) > _LARGEST_GROUP:
        Source(arguments[-1]).refuse(
            f"holds {len(telegrams):,} telegrams of one group, which has at most {_LARGEST_GROUP} balises. Give one "
            "for each balise."
        )
    for (nid_c, nid_bg), problems in groups.items():
        if as_json:
            emit({"nid_c": nid_c, "nid_bg": nid_bg, "problems": problems})
        else:
            for finding in problems or ["headers, positions and counters agree."]:
                say(f"Group {nid_c}-{nid_bg}: {finding}")
    click.get_current_context().exit(int(any(groups.values())))
