"""A whole verification, on the bench or at the signal, with its record."""

import os
from collections.abc import Generator, Iterable
from contextlib import closing
from datetime import datetime
from itertools import chain
from pathlib import Path

from leu import __version__
from leu.device.client import Leu
from leu.device.errors import Refused
from leu.errors import LeuError
from leu.files import guard_result, unused_name, write_atomic
from leu.images.contents import Image
from leu.images.format import digest_of
from leu.images.saving import file_stem
from leu.verify import live, records
from leu.verify.balises import balise_notes
from leu.verify.bench import run_cases
from leu.verify.cases import cases_for
from leu.verify.results import SKIPPED, STOPPED, Result, check_digest
from leu.verify.sightings import Sightings
from leu_firmware import protocol

DISCONNECT = "Disconnect the balises before a bench test: it sends proceed telegrams whatever the signal shows."

_ADD_LIVE = ", and only `verify --live` works without it. At the signal, add --live. A bench test needs the jumper"
_AT_THE_PIN = "Each telegram was read at the LEU's own pin. The line driver, the cable and the balises were not tested."
_OWN_JUNIT = r'<property name="Tools" value="open-leu '


def check_files(record: Path | None, junit: Path | None, inputs: Iterable[Path] = ()) -> None:
    """Raises LeuError if writing either would lose something. A record replaces nothing, not even an earlier record."""
    if record and junit and os.path.normcase(record.resolve()) == os.path.normcase(junit.resolve()):
        raise LeuError(f"{record}: is named for both the record and the JUnit results. Give each its own file.")
    if record and record.suffix.lower() in (".pdf", ".docx", ".xlsx"):
        raise LeuError(f"{record}: a record is text or HTML. End the name with .html, and print to PDF from a browser.")
    sources = list(inputs)
    guard_result(record, None, sources)
    guard_result(junit, _OWN_JUNIT, sources)


def dated_record(image: Image, folder: Path = Path(), suffix: str = ".txt") -> Path:
    """Returns a free name for a record that is begun now."""
    return unused_name(folder / f"verify-{file_stem(image.site)}-{datetime.now():%Y%m%d-%H%M%S}{suffix}")


class Verification:
    """One run. It is at the signal if there is a tester to `ask`, and then always has a record; else on the bench.

    Making it changes nothing. Show DISCONNECT before running one on the bench.
    """

    def __init__(
        self,
        leu: Leu,
        image: Image,
        data: bytes,
        *,
        ask: live.Ask | None = None,
        ask_input: live.AskInput | None = None,
        thorough: bool = False,
        tester: str = "",
        record: Path | None = None,
        junit: Path | None = None,
    ) -> None:
        self._leu, self._image, self._data, self._ask, self._ask_input = leu, image, data, ask, ask_input
        self.status = status = leu.status()
        if not ask and not status.jumper:
            raise Refused(leu.port, protocol.JUMPER_NEEDED, _ADD_LIVE)
        self.began = datetime.now().astimezone()
        if ask and record is None:
            record = dated_record(image)
        check_files(record, junit)
        self.record, self.junit = record, junit
        self.cases = [] if ask else cases_for(image, thorough)
        method = "live, on the real inputs" if ask else "bench mode, with forced inputs"
        self.facts = {
            "Site": image.site,
            "Revision": str(image.revision),
            "Digest": digest_of(data),
            "Date": self.began.isoformat(" ", "seconds"),
            "Method": method + ", of a SIMULATED LEU" * status.simulated,
            "Tester": tester or "not given",
            "LEU": f"{leu.port}, {status.board} board, firmware {status.firmware}, {status.python}",
            "Tools": f"open-leu {__version__}",
        }
        self.balises = balise_notes(image, leu.image(previous=status.stored == digest_of(data)))
        self.rows: list[tuple[datetime, Result]] = []
        self._sightings = Sightings(image)
        self._finished = False

    def run(self) -> Generator[Result, None, None]:
        """Yields each result. However it ends, bench mode is left and the files say how far it came."""
        leu, image = self._leu, self._image
        check_files(self.record, self.junit)  # a person may have taken long to decide
        self._save()
        if self._ask:
            tries = live.walk(leu, image, self._ask, self._ask_input, self._sightings)
        else:
            tries = run_cases(leu, image, self.cases)
        try:
            with closing(tries):
                for result in chain(
                    [check_digest(self.status, image, self._data)], tries if self.status.digest else ()
                ):
                    self.rows.append((datetime.now().astimezone(), result))
                    if self._ask:  # so that a flat battery loses nothing
                        self._save()
                    yield result
            self._finished = True
        finally:
            self._save()

    @property
    def results(self) -> list[Result]:
        """The results so far. Until the run has finished, the last says that it has not."""
        return [result for _, result in self._all_rows()]

    @property
    def notes(self) -> list[str]:
        """What the cases do not show: the state of the wiring and of the balises."""
        wiring = self._sightings.notes() if self._ask else ["The inputs were forced, so their wiring was not tested."]
        return [*wiring, _AT_THE_PIN, *self.balises]

    def _all_rows(self) -> list[tuple[datetime, Result]]:
        rest = Result(None, STOPPED, "the remaining cases", "a result", "the run stopped", SKIPPED)
        return self.rows if self._finished else [*self.rows, (datetime.now().astimezone(), rest)]

    def _save(self) -> None:
        if self.record:
            render = records.record_html if self.record.suffix.lower() in (".html", ".htm") else records.record_text
            write_atomic(self.record, render(self.facts, self._all_rows(), self.notes, self._image))
        if self.junit:
            write_atomic(self.junit, records.junit_xml(self.facts, self._all_rows(), self.began))
