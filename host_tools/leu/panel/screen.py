"""The page as regions of HTML, each of which is sent again only when it changes."""

import threading
import time
from collections.abc import Iterator
from typing import Any

from leu.panel import drawing
from leu.panel.connection import Sight
from leu.panel.visit import Visit

_HEARTBEAT_S = 0.25  # the page takes a longer silence for the loss of the panel


class Screen:
    """A region is named by the id of the element that holds it. One that is no longer drawn is sent as empty."""

    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self._lock = threading.Lock()
        self._version = 0
        self._regions: dict[str, tuple[str, int]] = {}
        self._drawn: dict[str, tuple[tuple[object, ...], str]] = {}
        self._last: Sight | None = None

    def changes(self, after: int) -> tuple[int, dict[str, str]]:
        """Waits a little for a change. Returns the version, and the regions that have changed since `after`."""
        end = time.monotonic() + _HEARTBEAT_S
        while True:
            with self._lock:
                self._update()
                news = {name: html for name, (html, version) in self._regions.items() if version > after}
                if news or time.monotonic() >= end:
                    return self._version, news
            self._visit.connection.wait()

    def _update(self) -> None:
        for name, html in (dict.fromkeys(self._regions, "") | dict(self._draw())).items():
            if name not in self._regions or self._regions[name][0] != html:
                self._version += 1
                self._regions[name] = html, self._version

    def _draw(self) -> Iterator[tuple[str, str]]:
        """Only `now` may say what the inputs and outputs are. `last` gives the page its shape while the LEU is lost."""
        visit, seen = self._visit, self._visit.connection.seen
        last = self._last = seen or self._last
        now = seen.status if seen and seen.fresh else None
        image = last.image if last else None
        free = visit.forcing.simulator or not (visit.running or visit.connection.locked_out)
        clicks = bool(seen and image and visit.forcing.allowed(seen) and free)
        live, steps = drawing.macros("live.html"), drawing.macros("visit.html")
        yield "head", live.head(visit, last, now)
        yield "banners", live.banners(visit, seen, last, now)
        yield "signal", live.signal(image, now, visit.forcing.inputs, clicks, bool(visit.forcing.simulator))
        yield "sends", live.sends(image, now)
        yield self._once("tables", live.tables, image, last and last.status.digest, clicks)
        for output, built in zip(now.outputs if now else (), image.outputs if image else (), strict=False):
            row = f"row-{output.output}-{'none' if output.mask is None else output.mask}"
            yield row, live.mark(output.settled)
            train = visit.shelf.train(image.site if image else "")
            yield self._once(f"profile-{output.output}", live.profile, built, output.rank, train)
        yield "message", steps.message(visit.message_for(seen), visit.doing)
        yield "shelf", steps.shelf(visit.shelf, now)
        yield self._once("proposal", steps.proposal, visit.proposal_for(seen), visit.connection.locked_out)
        yield "test", steps.test(visit, seen)
        if run := visit.run:
            progress = len(run.verification.rows), run.ended
            yield self._once(
                "results", steps.results, run, *progress, not run.speaks_for(seen), not run.is_of(visit.shelf)
            )
        log = visit.log
        yield self._once("events", steps.events, log, not (log and seen and log.leu is seen.leu))

    def _once(self, name: str, macro: Any, *arguments: object) -> tuple[str, str]:
        """Draws a large region only if its arguments have changed."""
        if name not in self._drawn or self._drawn[name][0] != arguments:
            self._drawn[name] = arguments, macro(*arguments)
        return name, self._drawn[name][1]
