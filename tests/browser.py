"""Headless Chromium, for the tests of every page."""

import io
import shutil

_FLAGS = ("headless=new", "no-sandbox", "disable-dev-shm-usage", "disable-background-networking", "disable-gpu")


def programs():
    """Returns Chromium and its driver, or None. Both are named, so that Selenium downloads nothing."""
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    driver = shutil.which("chromedriver")
    return (browser, driver) if browser and driver else None


def chromium():
    """Returns a driver, to use in a `with`."""
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location, driver = programs()
    for flag in (*_FLAGS, "window-size=1000,900"):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(driver))


def save_picture(png, path):
    """Saves a screenshot in few colours, which keeps the manual small."""
    from PIL import Image

    Image.open(io.BytesIO(png)).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)
