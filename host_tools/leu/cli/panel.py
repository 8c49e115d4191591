"""`leu panel`."""

import signal
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import click

from leu.cli.connection import key_option, port_option
from leu.cli.output import emit, json_option, notice, say
from leu.errors import CheckFailed


@click.command()
@click.argument("site", required=False, type=click.Path(path_type=Path))
@port_option
@key_option
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
@click.option("--listen", type=click.IntRange(0, 65_535), default=0, metavar="N", help="The page's TCP port.")
@json_option
def command(
    site: Path | None, port: str | None, key: bytes | None, no_browser: bool, listen: int, as_json: bool
) -> None:
    """Open one page in the browser to watch, load and verify an LEU, and to read its log.

    With SITE, or an image, and no port, it starts a simulated LEU, whose signal you work by clicking. With a port,
    SITE is the table to load and to verify against. Records and logs are saved in the present folder.
    """
    from leu.panel import open_panel
    from leu.simulator.runtime import FALLBACK_NOTICE, find_runtime

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), open_panel(site, port, key, listen=listen, notify=notice) as panel:
        if panel.simulated and not find_runtime().is_micropython:
            notice(FALLBACK_NOTICE)
        if as_json:
            emit({"url": panel.url, "port": panel.port, "simulated": panel.simulated})
        else:
            say(panel.url)
        leu = "a simulated LEU" if panel.simulated else f"the LEU on {panel.port}"
        notice(f"The panel of {leu} is at that address. Leave this window open. Ctrl-C stops it.")
        if not no_browser:  # in a thread, since some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(panel.url,), daemon=True).start()
        while not panel.stopped.wait(0.1):
            pass
        raise CheckFailed("the simulated LEU has stopped. Start it again.")
