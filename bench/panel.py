"""Times a change at a simulated LEU to its showing in Chromium, with `leu panel` run as a user runs it."""

import random
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

from bench.page import Figure
from leu.images.format import pack_image
from leu.simulator.process import simulate
from tests.browser import chromium, programs
from tests.cable import Cable
from tests.panel_page import Page, panel_command, until
from tests.tables import largest, standard

MOST_MS, CHANGES = 200, 40

# Notes the time at which the browser has drawn the first frame with those words, and that of the last click.
_WATCH = """
const [selector, words] = arguments;
window.shownAt = null;
document.onclick = () => { window.clickedAt = Date.now(); };
const observer = new MutationObserver(() => {
  if (!document.querySelector(selector)?.textContent.trim().startsWith(words)) return;
  observer.disconnect();
  requestAnimationFrame(() => setTimeout(() => { window.shownAt = Date.now(); }));
});
observer.observe(document.body, { subtree: true, childList: true, characterData: true, attributes: true });
"""


def missing() -> str | None:
    return None if programs() else "Chromium and its driver are not on PATH"


def delay_ms(page: Page, change: Callable[[], object], selector: str, words: str = "", clicked: bool = False) -> float:
    page.browser.execute_script(_WATCH, selector, words)
    time.sleep(random.uniform(0.1, 0.2))  # so that changes fall anywhere between the panel's questions
    began_ms = 1000 * time.time()
    change()
    time.sleep(0.25)  # asking the browser would slow it
    shown_ms = until(lambda: page.browser.execute_script("return window.shownAt"))
    return shown_ms - (page.browser.execute_script("return window.clickedAt") if clicked else began_ms)


def row(what: str, times_ms: list[float], headline: str = "") -> Figure:
    measured = f"{median(times_ms):.0f} ms as a rule, and {max(times_ms):.0f} ms at most"
    return Figure(what, measured, f"Within {MOST_MS} ms", max(times_ms) <= MOST_MS, headline)


def figures(folder: Path) -> Iterator[Figure]:
    turns = [("11", ".lit"), ("10", ":not(.lit)")] * (CHANGES // 2)
    with chromium() as browser:
        for title, image in (("circuit 10", standard("10")), ("the largest table", largest())):
            name = next(name for name, code in image.outputs[0].masks[0].codes.items() if code != "XX")
            lamp = f"#input-{name}"
            with simulate([pack_image(image)]) as (signal,), panel_command("--port", signal.port) as panel:
                page = Page(browser, panel.url)
                page.find(".current")
                lamps = [delay_ms(page, partial(signal.set_inputs, {name: code}), lamp + look) for code, look in turns]
            yield row(f"A lamp lights or goes out, with {title}", lamps)

        (folder / "site.leu").write_bytes(pack_image(standard("10")))
        with panel_command(folder / "site.leu") as panel:
            page = Page(browser, panel.url)
            masks = standard("10").outputs[0].masks
            clicks = [
                delay_ms(page, partial(page.click, f"#show-1-{mask.number}"), f"#row-1-{mask.number}", "▶", True)
                for mask in (masks[1:] + masks[:1]) * (CHANGES // len(masks))
            ]
        yield row("From a click on an aspect of circuit 10 to its lit row, with the LEU's own reaction", clicks)

        with simulate([pack_image(standard("10"))], jumper=False) as (signal,):
            cable = Cable(signal.port)
            with panel_command("--port", cable.port) as panel:
                page = Page(browser, panel.url)
                silence_ms = delay_ms(page, partial(setattr, cable, "muted", True), "#banners", "✖ LOST")
                cable.muted = False
                page.lacks("#banners > :not(#simulated)")
                break_ms = delay_ms(page, cable.pull, "#banners", "✖ LOST")
            cable.close()
        met = break_ms <= MOST_MS
        yield Figure(
            "A port that breaks, as USB does, shows as lost", f"{break_ms:.0f} ms", f"Within {MOST_MS} ms", met
        )
        yield Figure("An LEU that falls silent shows as lost", f"{silence_ms:.0f} ms")
