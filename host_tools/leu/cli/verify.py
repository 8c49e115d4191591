"""`leu verify`."""

import sys
from collections.abc import Iterable
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

import click

from leu.cli.connection import confirm, key_option, port_option, yes_option
from leu.cli.output import emit, json_option, notice, say
from leu.device.client import connect
from leu.images.build import open_image
from leu.images.contents import ImageOutput
from leu.images.format import digest_of
from leu.sites.model import ANY, OFF, Mask
from leu.verify import Result, Verification, live, records
from leu.verify.cases import mask_name
from leu.verify.results import PASS
from leu.verify.run import DISCONNECT, check_files


@click.command()
@click.argument("path", metavar="SITE", type=click.Path(path_type=Path))
@port_option
@key_option
@click.option("--thorough", is_flag=True, help="Try every state that is one input away from a mask, not a sample.")
@click.option("--live", "is_live", is_flag=True, help="Force nothing: ask a tester to show each aspect at the signal.")
@click.option("--tester", metavar="NAME", default="", help="Who tests, for the record.")
@click.option(
    "--record",
    type=click.Path(path_type=Path),
    help="Write a dated record to this new file, as HTML if it ends in .html. --live always writes one.",
)
@click.option("--junit", type=click.Path(path_type=Path), help="Write the results as JUnit XML.")
@yes_option
@json_option
def command(
    path: Path,
    port: str | None,
    key: bytes | None,
    thorough: bool,
    is_live: bool,
    tester: str,
    record: Path | None,
    junit: Path | None,
    as_json: bool,
    yes: bool = False,
) -> None:
    """Prove that an LEU sends what SITE, or an image, says.

    It drives the input levels of each case, captures the line, and decodes it with a SUBSET-036 receiver here.
    That needs the bench jumper, and sends proceed telegrams whatever the signal shows: disconnect the balises.
    With --live it needs no jumper.
    """
    check_files(record, junit, [path])
    image, data = open_image(path, notice)
    person = _Tester()
    with connect(port, key) as leu:
        run = Verification(
            leu,
            image,
            data,
            ask=person.show_aspect if is_live else None,
            ask_input=person.show_input,
            thorough=thorough,
            tester=tester,
            record=record,
            junit=junit,
        )
        simulated = run.status.simulated
        if not is_live:
            notice(DISCONNECT)
            confirm(
                f"This forces the inputs of the LEU on {leu.port}. Its balises must be disconnected.", yes or simulated
            )
        elif run.status.digest and run.status.digest != digest_of(data):
            notice(f"warning: the LEU does not run {path}, so this test cannot pass. Type q, and check the file.")
        names = [case.name for case in run.cases] + [mask_name(mask) for out in image.outputs for mask in out.masks]
        with closing(run.run()) as results:
            _show(results, 0 if is_live else len(run.cases) + 1, max(16, *map(len, names)), as_json)
    for note in run.notes:
        (say if is_live and not as_json else notice)(note)
    show = notice if as_json else say
    show(records.verdict(run.results))
    if run.record:
        show(f"The record is {run.record}.")
    if not is_live and not simulated:
        notice("Before the LEU goes into service, remove the jumper and connect the balises.")
    if any(result.result != PASS for result in run.results):
        raise click.exceptions.Exit(1)


def _show(results: Iterable[Result], total: int, width: int, as_json: bool) -> None:
    digits = len(str(total))
    if not as_json:
        say(" " * (2 * digits + 2) * bool(total) + records.heading(width))
    for done, result in enumerate(results, 1):
        if as_json:
            emit(asdict(result))
        else:
            say(f"{done:>{digits}}/{total} " * bool(total) + records.row(result, width))


class _Tester:
    """Asks on stderr, and reads the answers from stdin. Where that ends, the rest is not tested."""

    def __init__(self) -> None:
        self._quit = False

    def show_aspect(self, output: ImageOutput, mask: Mask, failed: Result | None) -> bool:
        lit = live.lamps(output, {name: code for name, code in mask.codes.items() if code not in (ANY, OFF)})
        return self._ask(f"Show {mask_name(mask)} ({lit or 'every tested input off'}). Enter when it shows", failed)

    def show_input(self, name: str, level: str, failed: Result | None) -> bool:
        return self._ask(f"{name} was never seen {level}. Show any aspect in which it is. Enter when it shows", failed)

    def _ask(self, request: str, failed: Result | None) -> bool:
        if self._quit:
            return False
        if failed:
            notice("That failed, and the record keeps it. Enter goes on, r tries again, q quits.")
        else:
            notice(f"{request}, s skips, q quits.")
        line = sys.stdin.readline()
        answer = line.strip().lower()[:1]
        self._quit = not line or answer == "q"
        return not self._quit and (answer == "r" if failed else answer != "s")
