"""`leu verify`."""

import sys
from collections.abc import Iterable
from contextlib import closing
from dataclasses import asdict
from datetime import datetime
from itertools import chain
from pathlib import Path

import click

from leu import __version__
from leu.cli.connection import key_option, port_option
from leu.cli.output import emit, json_option, notice, say
from leu.device.client import connect
from leu.device.errors import Refused
from leu.files import refuse_replacing, write_atomic
from leu.images.build import open_image
from leu.images.contents import ImageOutput
from leu.images.format import digest_of
from leu.images.saving import file_stem
from leu.sites.model import ANY, OFF, Mask
from leu.verify import Result, cases_for, check_digest, live, records, run_cases
from leu.verify.cases import mask_name
from leu.verify.results import PASS, SKIPPED
from leu_firmware import protocol


@click.command()
@click.argument("path", metavar="SITE", type=click.Path(path_type=Path))
@port_option
@key_option
@click.option("--thorough", is_flag=True, help="Try every state that is one input away from a mask, not a sample.")
@click.option("--live", "is_live", is_flag=True, help="Force nothing: ask a tester to show each aspect at the signal.")
@click.option("--tester", metavar="NAME", default="", help="Who tests, for the record.")
@click.option("--record", type=click.Path(path_type=Path), help="Write a dated record here. --live always writes one.")
@click.option("--junit", type=click.Path(path_type=Path), help="Write the results as JUnit XML.")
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
) -> None:
    """Prove that an LEU sends what SITE, or an image, says.

    It drives the input levels of each case, captures the line, and decodes it with a SUBSET-036 receiver here.
    That needs the bench jumper, and sends proceed telegrams whatever the signal shows: disconnect the balises.
    With --live it needs no jumper.
    """
    refuse_replacing(record, junit)
    image, data = open_image(path, notice)
    masks = [mask for output in image.outputs for mask in output.masks]
    cases = [] if is_live else cases_for(image, thorough)
    width = max(16, *(len(case.name) for case in cases), *(len(mask_name(mask)) for mask in masks))
    began = datetime.now().astimezone()
    if is_live and record is None:
        record = Path(f"verify-{file_stem(image.site)}-{began:%Y%m%d-%H%M%S}.txt")
    results: list[tuple[datetime, Result]] = []
    with connect(port, key) as leu:
        status = leu.status()
        if not is_live and not status.jumper:
            raise Refused(leu.port, protocol.JUMPER_NEEDED, ", and only `verify --live` works without it")
        facts = {
            "Site": image.site,
            "Revision": str(image.revision),
            "Digest": digest_of(data),
            "Date": began.isoformat(" ", "seconds"),
            "Method": "live, on the real inputs" if is_live else "bench mode, with forced inputs",
            "Tester": tester or "not given",
            "LEU": f"{leu.port}, {status.board} board, firmware {status.firmware}, {status.python}",
            "Tools": f"open-leu {__version__}",
        }
        finished = False

        def save() -> None:
            """Runs after each live case too, so that a flat battery loses nothing."""
            rest = Result(None, "run", "the remaining cases", "a result", "the run stopped", SKIPPED)
            rows = results if finished else [*results, (datetime.now().astimezone(), rest)]
            if record:
                write_atomic(record, records.record_text(facts, rows))
            if junit:
                write_atomic(junit, records.junit_xml(facts, rows, began))

        save()
        tries = live.walk(leu, image, _Tester()) if is_live else run_cases(leu, image, cases)
        try:
            with closing(tries):
                rows = chain([check_digest(status, image, data)], tries if status.digest else ())
                for result in _shown(rows, 0 if is_live else len(cases) + 1, width, as_json):
                    results.append((datetime.now().astimezone(), result))
                    if is_live:
                        save()
            finished = True
        finally:
            save()
    show = notice if as_json else say
    show(records.verdict([result for _, result in results]))
    if record:
        show(f"The record is {record}.")
    if any(result.result != PASS for _, result in results):
        raise click.exceptions.Exit(1)


def _shown(results: Iterable[Result], total: int, width: int, as_json: bool) -> Iterable[Result]:
    digits = len(str(total))
    if not as_json:
        say(" " * (2 * digits + 2) * bool(total) + records.heading(width))
    for done, result in enumerate(results, 1):
        if as_json:
            emit(asdict(result))
        else:
            say(f"{done:>{digits}}/{total} " * bool(total) + records.row(result, width))
        yield result


class _Tester:
    """Asks on stderr, and reads the answers from stdin. Where that ends, the rest is not tested."""

    def __init__(self) -> None:
        self._quit = False

    def __call__(self, output: ImageOutput, mask: Mask, failed: Result | None) -> bool:
        if self._quit:
            return False
        lit = live.lamps(output, {name: code for name, code in mask.codes.items() if code not in (ANY, OFF)})
        if failed:
            notice("That failed, and the record keeps it. Enter goes on, r tries again, q quits.")
        else:
            notice(
                f"Show {mask_name(mask)} ({lit or 'every tested input off'}). Enter when it shows, s skips, q quits."
            )
        line = sys.stdin.readline()
        answer = line.strip().lower()[:1]
        self._quit = not line or answer == "q"
        return not self._quit and (answer == "r" if failed else answer != "s")
