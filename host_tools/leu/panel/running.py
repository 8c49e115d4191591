"""Starting and stopping a panel."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from leu.device.errors import PortError
from leu.device.ports import attached_boards
from leu.panel.connection import Connection
from leu.panel.forcing import Forcing
from leu.panel.server import serving
from leu.panel.shelf import Shelf
from leu.panel.visit import Visit
from leu.simulator.process import simulate


@dataclass(frozen=True)
class Panel:
    """`url` holds the token, so whoever has it can change the LEU. `stopped` is set if the simulator ends."""

    url: str
    port: str
    simulated: bool
    stopped: threading.Event


@contextmanager
def open_panel(
    site: Path | None = None,
    port: str | None = None,
    key: bytes | None = None,
    *,
    folder: Path = Path(),
    listen: int = 0,
    notify: Callable[[str], None] = lambda notice: None,
) -> Iterator[Panel]:
    """Serves the panel of the LEU on `port`, or of a simulator that runs `site`, or else of the one LEU attached.

    The tables in `folder` are offered for loading, and records and logs are written there.
    """
    if site is None and port is None and not attached_boards():
        raise PortError("no LEU is attached by USB. Check the cable, or give --port; or name a site, to simulate it.")
    shelf, stopped, simulator = Shelf(folder, site), threading.Event(), None
    for notice in shelf.notices:
        notify(notice)
    with ExitStack() as stack:
        if shelf.chosen and port is None:
            (simulator,) = stack.enter_context(simulate([shelf.chosen.data]))
            simulator.linked = False  # the clicks stand in for every other LEU
            simulator.watch(lambda outputs: None, stopped)
            port = simulator.port
        forcing = Forcing(simulator)
        connection = stack.enter_context(closing(Connection(port, key, forcing.follow)))
        visit = stack.enter_context(closing(Visit(connection, forcing, shelf)))
        url = stack.enter_context(serving(visit, listen))
        yield Panel(url, connection.port, simulator is not None, stopped)
