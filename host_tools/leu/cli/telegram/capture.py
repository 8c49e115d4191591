"""`leu telegram capture`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import eurobalise
from leu.cli.output import emit, json_option, notice, say
from leu.cli.recording import check_recording_options
from leu.cli.telegram.source import Source
from leu.errors import CheckFailed

if TYPE_CHECKING:
    from eurobalise.files.captures import Capture

_Item = tuple[dict[str, Any], str]  # as JSON, and as text
_EDGE_DOUBT_S = 0.5e-6  # sampling and jitter, which weigh on the rate of a short recording
_GAP_S = 0.0025  # longer than the least in which a telegram can be found


@click.command()
@click.argument("argument", metavar="FILE")
@click.option("--channel", metavar="NAME", help="The signal or column of the line; by default, the one with telegrams.")
@click.option("--rate", type=float, metavar="HZ", help="Samples a second, in place of what the file says.")
@click.option("--threshold", type=float, metavar="VOLTS", help="A fixed one; by default it follows the signal.")
@click.option("--electrical", is_flag=True, help="Also judge an oscilloscope's volts by the limits of SUBSET-036.")
@click.option(
    "--test",
    type=click.Choice(["c1", "c6", "silent"], case_sensitive=False),
    help="What --electrical judges: c1 into 120 ohms (the default), c6 into 170, or a silent line into 120.",
)
@click.option("--eye", type=click.Path(path_type=Path), metavar="SVG", help="Where to draw the eye; else beside FILE.")
@json_option
def capture(
    argument: str,
    channel: str | None,
    rate: float | None,
    threshold: float | None,
    as_json: bool,
    electrical: bool = False,
    test: str | None = None,
    eye: Path | None = None,
) -> None:
    """Find the telegrams in a recording of a C1 line: a VCD, a CSV or sigrok's .sr.

    Reports the bit rate and each switch. Exit status is 1 if there is no telegram, if what lies between two is not
    75 to 128 equal bits, or if an electrical limit is broken.
    """
    from eurobalise.electrical.excerpts import with_excerpts
    from eurobalise.files.captures import find_line
    from eurobalise.recordings import open_export
    from leu.cli.telegram import electrical as volts

    check_recording_options(rate, threshold)
    if (test or eye) and not electrical:
        raise click.UsageError("--test and --eye go with --electrical.")
    test = test or "c1"
    source = Source(argument, may_be_literal=False)
    picture = volts.eye_path(source, test, eye) if electrical else None
    with source.stream() as stream:
        export = open_export(stream, rate)
        export, excerpts = with_excerpts(export) if electrical else (export, {})
        found = find_line(export, channel, threshold)
    judgement = volts.judge(source, excerpts, found, test) if electrical else None
    heard = _tell(source, found, as_json, needed=test == "c1")
    if judgement:
        volts.report(source, judgement, test, picture, as_json)
    if test == "c1" and not heard:
        assumed = "".join(f" Note that {note}" for note in found.notes)
        raise CheckFailed(f"{source.name}: no telegram on channel {found.channel}. {found.advice}{assumed}")
    source.finish()


def _tell(source: Source, found: "Capture", as_json: bool, needed: bool) -> bool:
    """Prints the telegrams and switches, and returns whether there are any."""
    recording = found.recording
    for note in found.notes if recording.bit_rate_hz or not needed else ():
        notice(f"note: {source.name}: {note}")
    if not recording.bit_rate_hz:
        return False
    events = sorted([*_events(recording), *map(_gap, recording.gaps)], key=lambda item: item[0]["time_s"])
    for record, text in (_rate(found.channel, recording.bit_rate_hz, recording), *events):
        if as_json:
            emit(record)
        else:
            say(text)
    source.failed = any(switch.fault for switch in recording.switches)
    return True


def _rate(channel: str, bit_rate_hz: float, recording: "eurobalise.Recording") -> _Item:
    from eurobalise.line.biphase import BIT_RATE_HZ

    ppm = round(1e6 * (bit_rate_hz / BIT_RATE_HZ - 1))
    text = f"Signal {channel}: {bit_rate_hz:,.0f} bit/s, {ppm:+,} ppm from {BIT_RATE_HZ:,}"
    doubt_s = _EDGE_DOUBT_S * len(recording.transmissions)
    if abs(ppm) > 200 + 1e6 * doubt_s / sum(sent.end_s - sent.start_s for sent in recording.transmissions):
        text += " (over the 200 ppm allowed, if the analyser's clock is right)"
    return {"kind": "line", "channel": channel, "bit_rate_hz": round(bit_rate_hz, 1), "error_ppm": ppm}, text


def _events(recording: "eurobalise.Recording") -> Iterator[_Item]:
    first_s = recording.transmissions[0].start_s
    if first_s - recording.start_s > _GAP_S:
        record = {"kind": "no-telegram", "time_s": recording.start_s, "end_s": first_s}
        yield record, f"{_when(recording.start_s)}no telegram from the start"
    for sent, switch in zip(recording.transmissions, (*recording.switches, None), strict=True):
        yield _transmission(sent)
        if switch:
            yield _switch(switch)
    last_s = recording.transmissions[-1].end_s
    if recording.end_s - last_s > _GAP_S:
        record = {"kind": "no-telegram", "time_s": last_s, "end_s": recording.end_s}
        yield record, f"{_when(last_s)}no telegram from here to the end, at {1e3 * recording.end_s:.3f} ms"


def _gap(gap: tuple[float, float]) -> _Item:
    text = f"{_when(gap[0])}gap: nothing was recorded until {1e3 * gap[1]:.3f} ms"
    return {"kind": "gap", "time_s": gap[0], "end_s": gap[1]}, text


def _when(time_s: float) -> str:
    return f"{1e3 * time_s:10.3f} ms  "


def _transmission(sent: "eurobalise.Transmission") -> _Item:
    form = "long" if len(sent.shaped) == 256 else "short"
    breaks = eurobalise.check(sent.shaped)
    record = {
        "kind": "telegram",
        "time_s": sent.start_s,
        "end_s": sent.end_s,
        "bits": sent.bits,
        "inverted": sent.inverted,
        "breaks": breaks,
        "unshaped": eurobalise.deshape(sent.shaped),
        "shaped": sent.shaped,
    }
    remarks = ", every bit inverted" * sent.inverted + "".join(f", breaks {name}" for name in breaks)
    return record, f"{_when(sent.start_s)}{form} telegram for {sent.bits:,} bits{remarks}\n{sent.shaped}"


def _switch(switch: "eurobalise.Switch") -> _Item:
    least, most = switch.inserted_min, switch.inserted_max
    kind = "switch" if switch.old != switch.new else "interruption"
    record = {"kind": kind, "time_s": switch.time_s, "inserted_min": least, "inserted_max": most, "fault": switch.fault}
    count = "" if least is None else f" with {least if least == most else f'{least} to {most}'} equal bits"
    if least is None and not switch.fault:
        count = ", not judged because of the gap"
    return record, f"{_when(switch.time_s)}{kind}{count}" + (f". FAULT: {switch.fault}." if switch.fault else "")
