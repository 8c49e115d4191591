"""Does what a tutorial says to do in the browser, and takes each screenshot where the tutorial shows it."""

import os

from tests.browser import save_picture
from tests.docs.pages import REPO

PICTURES = REPO / "docs" / "tutorials" / "pictures"
PHRASES = {
    "click": r"[Cc]lick \*\*([^*]+)\*\*(?: beside `(\w+)`)?",
    "tick": r"Tick \*\*([^*]+)\*\*",
    "choose": r"choose `([^`]+)` as your table",
    "enter_name": r"enter your name as \*\*([^*]+)\*\*",
    "says": r'[Tt]he panel says "([^"]+)"',
    "sends": r'the LEU sends "([^"]+)"',
    "picture": r"!\[[^]]*\]\(pictures/([\w-]+)\.png\)",
}
# The size of the window, and the element to crop to, if any.
_FRAMES = {
    "line-report": (1000, 1400, "#diagram"),
    "line-record": (900, 560, None),
    "line-panel": (1100, 500, None),
    "night-record": (900, 730, None),
    "night-verify": (1100, 420, None),
    "night-change": (1100, 580, None),
}
_PANEL = (1100, 550, None)


class Browsing:
    phrases = PHRASES

    def __init__(self, browser):
        self.browser, self.page, self.panel_tab = browser, None, browser.current_window_handle

    def open_panel(self, url):
        from tests.panel_page import Page  # it needs Selenium

        self.page = Page(self.browser, url)

    def open_file(self, path):
        self.page = None
        self.browser.get(path.as_uri())

    def _in_panel(self):
        """Closes the record, if one is open."""
        if self.browser.current_window_handle != self.panel_tab:
            self.browser.close()
            self.browser.switch_to.window(self.panel_tab)
        return self.page

    def _find(self, path):
        from tests.panel_page import until

        page = self._in_panel()
        return until(lambda: self.browser.find_elements("xpath", path), lambda: f"{path} in {page.text()}")[0]

    def click(self, words, beside):
        page = self._in_panel()
        if beside:
            page.sees(f"#{beside}-{words}", words)
            page.click(f"#{beside}-{words}")
        elif words == "It shows now: test it":
            page.sees("#shown", words)
            page.answer()
        elif words == "Open it to print":
            self._find(f'//a[.="{words}"]').click()
            self.browser.switch_to.window(self.browser.window_handles[-1])
            page.sees("h1", "Verification record")
        else:
            page.press(words)

    def tick(self, words):
        self._find(f'//label[contains(., "{words}")]/input').click()

    def choose(self, name):
        self._in_panel().choose(name)

    def enter_name(self, label):
        self._find(f'//label[contains(., "{label}")]/input').send_keys("Your Name")

    def says(self, words):
        self._in_panel().sees("body", words)

    def sends(self, words):
        self._in_panel().sees("#sends", words)

    def picture(self, name):
        if not os.environ.get("TAKE_PICTURES"):
            return
        width, height, selector = _FRAMES.get(name, _PANEL)
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.browser.execute_script("document.documentElement.style.scrollbarWidth = 'none'")
        part = selector and self.browser.find_element("css selector", selector)
        save_picture(part.screenshot_as_png if part else self.browser.get_screenshot_as_png(), PICTURES / f"{name}.png")
