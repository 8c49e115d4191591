"""What an engineer does at an LEU. Each step calls the function that the command of its name calls."""

import itertools
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime

from leu.device.client import Leu
from leu.device.loading import Plan, carry_out, plan_load, plan_rollback
from leu.device.log import Event, read_log
from leu.device.saving import save_log
from leu.errors import LeuError
from leu.files import unused_name
from leu.images.saving import file_stem
from leu.panel.connection import Connection, Sight
from leu.panel.forcing import Forcing, Inputs
from leu.panel.shelf import Shelf
from leu.panel.verifying import Run
from leu.verify.run import DISCONNECT


@dataclass(frozen=True)
class Message:
    """The outcome of the last step. `true_of` is the connection and the digest, if it says what the LEU runs."""

    text: str
    is_error: bool = False
    true_of: tuple[Leu, str | None] | None = None


@dataclass(frozen=True)
class Proposal:
    """A plan that has been shown. It is carried out only by its number, and only on the connection that made it."""

    number: int
    plan: Plan
    leu: Leu


@dataclass(frozen=True)
class Reading:
    """A log, as it stood at a time, and the connection that read it."""

    leu: Leu
    site: str
    time: datetime
    events: list[Event]


class Visit:
    """It takes one step at a time, whichever page asks. `doing` names the step that is under way."""

    def __init__(self, connection: Connection, forcing: Forcing, shelf: Shelf) -> None:
        self.connection, self.forcing, self.shelf = connection, forcing, shelf
        self.doing = ""
        self.message: Message | None = None
        self.proposal: Proposal | None = None
        self.run: Run | None = None
        self.log: Reading | None = None
        self._busy = threading.Lock()
        self._numbers = itertools.count(1)

    @property
    def running(self) -> Run | None:
        """The verification that is under way."""
        return self.run if self.run and not self.run.ended else None

    def message_for(self, seen: Sight | None) -> Message | None:
        """The message, unless it names a table that the LEU on the port may not be running."""
        message = self.message
        if message and message.true_of and message.true_of != (seen and (seen.leu, seen.status.digest)):
            return None
        return message

    def proposal_for(self, seen: Sight | None) -> Proposal | None:
        """The proposal, while it is still true of the LEU on the port and of the chosen table's files."""
        proposal = self.proposal
        if proposal and seen and proposal.leu is seen.leu and (proposal.plan.rollback or not self.shelf.edited):
            return proposal
        return None

    def force(self, edit: Callable[[Inputs], Inputs]) -> None:
        """The simulator's signal may change at any time, as a real one does."""
        if self.forcing.simulator:
            self.forcing.change(self.connection.require(), edit)
            return
        with self._step("Forcing the inputs"):
            self.forcing.change(self.connection.require(), edit)

    def release(self) -> None:
        with self._step("Releasing the inputs"):
            self.forcing.release(self.connection.require())

    def choose(self, name: str, data: bytes | None = None) -> None:
        """Takes a table from the shelf, or an image from the browser, and compares it with the LEU's."""
        with self._step("Comparing the tables"):
            self.proposal = None
            self.shelf.choose(name) if data is None else self.shelf.receive(name, data)
            if table := self.shelf.chosen:
                self._propose(lambda leu: plan_load(leu, table))

    def propose_rollback(self) -> None:
        with self._step("Comparing the tables"):
            self.proposal = None
            self._propose(plan_rollback)

    def _propose(self, make: Callable[[Leu], Plan]) -> None:
        leu = self.connection.require().leu
        self.proposal = Proposal(next(self._numbers), make(leu), leu)

    def carry_out(self, number: int, force: bool) -> None:
        """Loads or rolls back, as the proposal of that number showed."""
        with self._step("Changing the table"):
            proposal, self.proposal = self.proposal_for(self.connection.seen), None
            leu = self._for_changes()
            if proposal is None or proposal.number != number or proposal.leu is not leu:
                raise LeuError("That comparison is out of date, so nothing was changed. Compare the tables again.")
            after = carry_out(leu, proposal.plan, force)
            table = f"site {after.site}, revision {after.revision}, digest {(after.digest or '')[:12]}"
            self.message = Message(f"In service: {table}. Verify it next.", true_of=(leu, after.digest))

    def verify(self, live: bool, options: Mapping[str, str]) -> None:
        """Starts a run against the chosen table. The run holds the visit until it ends."""
        self._begin("Verifying")
        try:
            table = self.shelf.choose(self.shelf.chosen_name)
            leu = self.connection.require().leu if live else self._for_changes()
            run = Run(leu, table, self.shelf.folder, live, options)
            status = run.verification.status
            if live and status.bench:
                raise LeuError("The inputs are forced, so the LEU ignores the signal. Release them first.")
            if not live and not status.simulated and "disconnected" not in options:
                raise LeuError(f"{DISCONNECT} Then tick the box that says so.")
        except BaseException:
            self._end()
            raise
        self.forcing.forget()
        self.run = run
        run.start(self._end)

    def read_log(self) -> Reading:
        with self._step("Reading the log"):
            seen = self.connection.require()
            self.log = Reading(seen.leu, seen.status.site or "no site", datetime.now(), read_log(seen.leu))
            return self.log

    def save_log(self, suffix: str) -> None:
        """Reads the log again, so that the file has the latest events."""
        log = self.read_log()
        path = unused_name(self.shelf.folder / f"log-{file_stem(log.site)}-{log.time:%Y%m%d-%H%M%S}{suffix}")
        save_log(log.events, path)
        self.message = Message(f"Wrote {len(log.events):,} events to {path.resolve()}.")

    def close(self) -> None:
        """Lets the step under way finish, and leaves no inputs forced."""
        if self.run:
            self.run.stop()
        self._busy.acquire()
        if self.forcing.inputs:
            with suppress(LeuError):  # if the LEU is out of reach, bench mode times out by itself
                self.forcing.release(self.connection.require())

    def _for_changes(self) -> Leu:
        leu = self.connection.require().leu
        leu.need_key()
        return leu

    @contextmanager
    def _step(self, name: str) -> Iterator[None]:
        self._begin(name)
        try:
            yield
        finally:
            self._end()

    def _begin(self, name: str) -> None:
        if not self._busy.acquire(blocking=False):
            raise LeuError(f"The panel is busy ({self.doing.lower() or 'stopping'}). Try again when that has ended.")
        self.doing = name

    def _end(self) -> None:
        self.doing = ""
        self._busy.release()
