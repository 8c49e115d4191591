"""A verification that runs by itself, and waits for the tester's answers from the page."""

import itertools
import queue
import threading
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from leu.device.client import Leu
from leu.device.loading import Candidate
from leu.errors import LeuError
from leu.images.contents import ImageOutput
from leu.panel.connection import Sight
from leu.panel.shelf import Shelf
from leu.sites.model import Mask
from leu.verify import Result, Verification
from leu.verify.run import dated_record

_numbers = itertools.count(1)


@dataclass(frozen=True)
class Question:
    """Asks for a `mask`'s aspect, or else for `input` to be made `lit` or `dark`. `failed` is the last try at it."""

    number: int
    failed: Result | None
    output: ImageOutput | None = None
    mask: Mask | None = None
    input: str = ""
    level: str = ""


class Run:
    """Making it raises what `Verification` raises. `error` says why a run that has `ended` was cut short."""

    def __init__(self, leu: Leu, table: Candidate, folder: Path, live: bool, options: Mapping[str, str]) -> None:
        self.live, self.record = live, dated_record(table.image, folder, ".html")
        self.tester = options.get("tester", "").strip()[:100]
        self.question: Question | None = None
        self.ended = False
        self.error = ""
        self._leu, self._table = leu, table
        self._answers: queue.SimpleQueue[tuple[int, bool]] = queue.SimpleQueue()
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None
        self.verification = Verification(
            leu,
            table.image,
            table.data,
            ask=self._ask_aspect if live else None,
            ask_input=self._ask_input,
            thorough="thorough" in options,
            tester=self.tester,
            record=self.record,
        )

    def start(self, when_ended: Callable[[], None]) -> None:
        self._thread = threading.Thread(target=self._run, args=(when_ended,), daemon=True)
        self._thread.start()

    def speaks_for(self, seen: Sight | None) -> bool:
        """Whether the LEU that was tested is still there, with the same table."""
        return seen is not None and (seen.leu, seen.status.digest) == (self._leu, self.verification.status.digest)

    def is_of(self, shelf: Shelf) -> bool:
        """Whether the table that was tested is still the chosen one, with no edit since."""
        return (chosen := shelf.chosen) is not None and chosen.data == self._table.data and not shelf.edited

    def answer(self, number: int, shown: bool) -> None:
        """Answers one question. A late or repeated answer must not go to the next, and is dropped."""
        self._answers.put((number, shown))

    def stop(self) -> None:
        """Ends the run, with its record saved and bench mode left."""
        self._stopping.set()
        if self._thread:
            self._thread.join()

    def _run(self, when_ended: Callable[[], None]) -> None:
        try:
            with closing(self.verification.run()) as results:
                for _ in results:
                    if self._stopping.is_set() and not self.live:  # a live run goes on, to list what was not tested
                        break
        except LeuError as error:
            self.error = str(error)
        finally:
            when_ended()
            self.ended = True

    def _ask_aspect(self, output: ImageOutput, mask: Mask, failed: Result | None) -> bool:
        return self._ask(Question(next(_numbers), failed, output, mask))

    def _ask_input(self, name: str, level: str, failed: Result | None) -> bool:
        return self._ask(Question(next(_numbers), failed, input=name, level=level))

    def _ask(self, question: Question) -> bool:
        try:
            while not self._stopping.is_set():
                self.question = question
                with suppress(queue.Empty):
                    number, shown = self._answers.get(timeout=0.2)
                    if number == question.number:
                        return shown
                self._leu.status()  # after a break another LEU may be on the port, so a break ends the run
            return False
        finally:
            self.question = None
