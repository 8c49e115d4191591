"""`leu sim`."""

import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import click

from leu.cli.output import emit, json_option, notice, say
from leu.cli.progress import meter
from leu.cli.recording import check_recording_options
from leu.errors import CheckFailed, LeuError
from leu.images.build import NoLeu, open_image
from leu.images.contents import Image
from leu.responses import speeds_phrase
from leu.simulator.console import HELP, obey
from leu.simulator.process import Sending, Simulator, simulate
from leu.simulator.runtime import FALLBACK_NOTICE, find_runtime
from leu.sites.load import find_sites

_MOST_SITES = 16
_QUIET_READING_S = 3.0  # by then, a trace that is over a limit has been refused
_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("paths", metavar="SITE...", nargs=-1, required=True, type=_PATH)
@click.option("--trace", type=_PATH, help="Play time_ms,input,level rows, or a recording, in virtual time.")
@click.option("--channel", multiple=True, metavar="NAME=INPUT", help="With --trace: a channel's input, as in CH1=A3.")
@click.option("--rate", type=float, metavar="HZ", help="With --trace: the recording's samples a second.")
@click.option("--threshold", type=float, metavar="VOLTS", help="With --trace: the voltage above which a lamp is lit.")
@click.option("--vcd", type=_PATH, help="With --trace: write the inputs, codes, masks and outputs as a VCD.")
@click.option("--listen", type=click.IntRange(0, 65_535), default=0, metavar="N", help="The TCP port. Default: any.")
@click.option("--no-jumper", is_flag=True, help="Leave out the bench jumper, as in the field.")
@click.option("--flash", type=_PATH, metavar="FOLDER", help="Keep the tables, keys and log here between runs.")
@json_option
def command(
    paths: tuple[Path, ...],
    trace: Path | None,
    vcd: Path | None,
    listen: int,
    no_jumper: bool,
    flash: Path | None,
    as_json: bool,
    channel: tuple[str, ...] = (),
    rate: float | None = None,
    threshold: float | None = None,
) -> None:
    """Run the unchanged firmware on MicroPython, with SITE or an image in service.

    It prints its serial port, then each change of output. Type an aspect's name to show it at the signal. Several
    sites, or a folder of them, run side by side, linked for look-ahead.
    """
    if vcd and not trace:
        raise LeuError("--vcd records a trace. Give --trace too.")
    if not trace and (channel or rate is not None or threshold is not None):
        raise LeuError("--channel, --rate and --threshold describe a recording. Give --trace too.")
    check_recording_options(rate, threshold)
    sites = [site for path in paths for site in (find_sites([path]) if path.is_dir() else [path])]
    if trace and len(sites) > 1:
        raise LeuError("--trace plays one site. Name one, and give its N inputs in the trace.")
    if len(sites) > _MOST_SITES:
        raise LeuError(f"{len(sites)} sites are over the simulator's limit of {_MOST_SITES}. Name fewer.")
    images = _images(sites)
    if not find_runtime().is_micropython:
        notice(FALLBACK_NOTICE)
    if trace:
        _play(*images[0], trace, vcd, as_json, channels=_channels(channel), rate_hz=rate, threshold=threshold)
        return
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    data = [data for _, data in images]
    with (
        suppress(KeyboardInterrupt),
        simulate(data, jumper=not no_jumper, flash=flash, first_port=listen) as simulators,
    ):
        _run(simulators, as_json)


def _images(sites: Sequence[Path]) -> list[tuple[Image, bytes]]:
    """Among several sites, those with fixed groups alone are passed over."""
    images, fixed = [], []
    for site in sites:
        try:
            images.append(open_image(site, notice))
        except NoLeu as error:
            fixed.append(site)
            if len(fixed) == len(sites):
                raise error
    for site in fixed:
        notice(f"notice: {site}: has no LEU, so it is not simulated.")
    return images


def _channels(options: Sequence[str]) -> dict[str, str]:
    channels: dict[str, str] = {}
    for option in options:
        name, _, target = (part.strip() for part in option.rpartition("="))
        if not name or name in channels:
            raise LeuError(f"--channel {option[:60]}: give each channel once, with its input, as in CH1=A3.")
        channels[name] = target
    return channels


def _play(image: Image, data: bytes, trace: Path, vcd: Path | None, as_json: bool, **recording: Any) -> None:
    from leu.simulator.trace import OutputChange, play
    from leu.simulator.trace_files import read_trace
    from leu.simulator.waveform import guard_vcd, write_vcd

    guard_vcd(vcd, [trace])
    with meter(trace.stat().st_size if trace.is_file() else 0, "Bytes read", _QUIET_READING_S) as reached:
        steps = read_trace(trace, image, notice, on_progress=reached, **recording)
    changes = []
    with meter(len(steps), "Changes played") as reached:
        for change in play(data, steps, codes=vcd is not None, on_progress=reached):
            if vcd:
                changes.append(change)
            if isinstance(change, OutputChange) and as_json:
                emit({**asdict(change), "speeds": speeds_phrase(change.telegram)})
            elif isinstance(change, OutputChange):
                say(f"{change.time_ms:>8} ms  {_sends(image, change.output, change.mask, change.response)}")
    if vcd:
        write_vcd(vcd, image, steps, changes)


def _sends(image: Image, number: int, mask: int | None, response: str) -> str:
    output = image.outputs[number - 1]
    selection = output.selection(mask, list(output.telegrams).index(response))
    return f"output {number}  {selection} [{speeds_phrase(output.telegrams[response])}]"


def _run(simulators: Sequence[Simulator], as_json: bool) -> None:
    several = len(simulators) > 1
    for simulator in simulators:
        if as_json:
            emit({"port": simulator.port, "site": simulator.image.site})
        else:
            say(f"{simulator.port}  {simulator.image.site}" if several else simulator.port)
    notice(HELP + f" For a site other than the first, start with `{simulators[-1].image.site}:`." * several)
    stopped, quitting, printing = threading.Event(), threading.Event(), threading.Lock()
    shown: dict[tuple[str, int], Sending] = {}

    def report(simulator: Simulator, outputs: tuple[Sending, ...]) -> None:
        site = simulator.image.site
        with printing, suppress(BrokenPipeError):  # a caller may read the port and no more
            if not outputs:
                shown.clear()
                notice(f"{site}: no table is in service")
            for sending in outputs:
                if shown.get((site, sending.output)) != sending:
                    shown[site, sending.output] = sending
                    _show(simulator.image, sending, as_json)

    for simulator in simulators:
        simulator.watch(partial(report, simulator), stopped)
    threading.Thread(target=_listen, args=(simulators, quitting), daemon=True).start()
    while not quitting.wait(0.1):
        if stopped.is_set():
            raise CheckFailed("the simulated LEU has stopped. Start it again.")


def _show(image: Image, sending: Sending, as_json: bool) -> None:
    if as_json:
        telegram = image.outputs[sending.output - 1].telegrams[sending.response]
        emit({"site": image.site, **asdict(sending), "speeds": speeds_phrase(telegram)})
    else:
        say(f"{image.site}  {_sends(image, sending.output, sending.mask, sending.response)}")


def _listen(simulators: Sequence[Simulator], quitting: threading.Event) -> None:
    """Obeys stdin. Its end does not stop the simulator, which may have been started in the background."""
    if hasattr(signal, "SIGTTIN"):  # reading the terminal from the background must fail, not suspend the program
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTTIN])
    pending = b""
    with suppress(OSError):
        while data := os.read(0, 4096):  # not through sys.stdin, whose lock would be held at exit
            *lines, pending = (pending[-4096:] + data).split(b"\n")
            for line in lines:
                text = line.decode(sys.stdin.encoding, "replace")
                if text.strip().lower() in ("q", "quit", "exit"):
                    quitting.set()
                    return
                try:
                    for answer in obey(text, simulators):
                        notice(answer)
                except LeuError as error:
                    notice(f"error: {error}")
