"""The panel in Chromium, worked as a person works it: by what can be seen."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from selenium.common.exceptions import WebDriverException

from tests.browser import save_picture

_VISIBLE_TEXT = """
return [...document.querySelectorAll(arguments[0])].filter(each => each.checkVisibility()).map(each => each.innerText)
"""


@contextmanager
def panel_command(*arguments, cwd=None):
    """Runs `leu panel`. Yields the process, with the `url` and the `port` that it printed."""
    command = [sys.executable, "-m", "leu", "panel", "--no-browser", "--json", *map(str, arguments)]
    with (
        tempfile.TemporaryFile("w+") as errors,
        subprocess.Popen(command, cwd=cwd, text=True, stdout=subprocess.PIPE, stderr=errors) as process,
    ):
        try:
            printed = json.loads(process.stdout.readline())
            process.url, process.port = printed["url"], printed["port"]
            yield process
        finally:
            process.terminate()
            process.wait(20)
            errors.seek(0)
            said = errors.read(4000)
            assert "Traceback" not in said and "error:" not in said, said


def until(condition, what=lambda: "", seconds=40):
    """Returns the first true result. The limit only ends a test that would hang."""
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, f"waited in vain: {what()}"
        time.sleep(0.03)
    return result


class Page:
    """The size is that of the page in a browser on a laptop's screen of 1366 by 768."""

    def __init__(self, browser, url, size=(1366, 650)):
        self.browser = browser
        self.resize(*size)
        browser.get("about:blank")
        browser.get_log("browser")
        browser.get(url)
        self.sees("#head", "Connected")

    def resize(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def text(self, selector="body"):
        return " ".join(" ".join(self.browser.execute_script(_VISIBLE_TEXT, selector)).split())

    def sees(self, selector, *words):
        """Waits until the visible elements hold all the words, in any letter case. Returns their text."""

        def found():
            text = self.text(selector)
            return all(word.lower() in text.lower() for word in words) and text

        return until(found, lambda: f"{words} in {selector}; the page says: {self.text()}")

    def lacks(self, selector):
        until(lambda: not self.text(selector), lambda: f"no {selector}; the page says: {self.text()}")

    def find(self, selector):
        return until(lambda: self.browser.find_elements("css selector", selector), lambda: selector)[0]

    def _try(self, action, what):
        def done():
            try:
                action()
            except WebDriverException:  # not there yet
                return False
            return True

        until(done, lambda: f"{what}; the page says: {self.text()}")

    def click(self, selector):
        self._try(lambda: self.browser.find_element("css selector", selector).click(), selector)

    def press(self, words):
        """Clicks the button that has just these words."""
        self._try(lambda: self.browser.find_element("xpath", f'//button[normalize-space()="{words}"]').click(), words)

    def choose(self, name):
        self.click(f'#choice option[value="{name}"]')

    def asked(self):
        """Waits for a live verification's question, or its end. Returns the question's id, or None."""
        script = "return document.querySelector('[id^=question-]')?.id ?? (document.querySelector('.verdict') && 'end')"
        found = until(lambda: self.browser.execute_script(script), self.text)
        return None if found == "end" else found

    def answer(self, selector="#shown"):
        """Answers the question that shows, and waits until it has gone."""
        question = self.asked()
        self.click(selector)
        self.lacks(f"#{question}")

    def picture(self, name):
        """Saves a screenshot, if PANEL_PICTURES names a folder for them."""
        if folder := os.environ.get("PANEL_PICTURES"):
            save_picture(self.browser.get_screenshot_as_png(), Path(folder, f"panel-{name}.png"))

    def complaints(self):
        """What the browser's console holds, but for the refusals that the page itself shows."""
        return [line for line in self.browser.get_log("browser") if "status of 409" not in line["message"]]
