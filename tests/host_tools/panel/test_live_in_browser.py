"""What the page shows of an LEU, and what a click does to it."""

import pytest
from selenium.webdriver import ActionChains, Keys

from leu.images.format import pack_image
from leu.panel import open_panel
from leu.simulator.process import simulate
from tests.panel_page import Page, panel_command
from tests.tables import largest

LIVE = ".current, #sends .sends:not(.unknown), .plot, #signal svg"


def test_a_click_sets_an_aspect_or_fails_a_lamp(browser, folder):
    with panel_command("old", cwd=folder) as panel:
        page = Page(browser, panel.url)
        page.sees("#banners", "SIMULATOR", "forced by your clicks")
        page.press("Medium (LH Turnout Ahead)")
        page.sees("tr:has(.current)", "Sending 5", "LH Turnout Speed")
        page.sees("#input-A3", "pulsating")
        page.sees("#profile-1", "40 km/h from 920 m", "braking curve of EMU")
        assert len(page.find(".plot .curve").get_attribute("points").split()) > 100
        page.picture("live")

        page.click("#B5-dark")  # without its repeater, the turnout reads as the straight route
        page.sees("tr:has(.current)", "Sending 6", "Line Speed")
        page.sees("#input-B5", "off", "forced")
        page.click("#A4-fault")
        page.click("tr:has(#show-1-8) .cell")
        page.sees("#input-A3", "off")
        page.sees("#input-A4", "fault", "forced")  # a failure outlasts the aspect
        page.sees("tr:has(.current)", "Sending", "No mask matches", "RH Turnout Speed")
        page.press("Mend all failures")
        page.sees("tr:has(.current)", "Sending 8")
        loaded = browser.execute_script("return performance.getEntriesByType('resource').map(each => each.name)")
        assert loaded and all(name.startswith(panel.url) for name in loaded) and page.complaints() == []

        panel.terminate()
        page.sees("body", "PANEL LOST")
        assert not page.text(LIVE) and not page.find("#panel").is_displayed()


def test_the_keyboard_alone_works_it(browser, folder):
    with open_panel(folder / "other", folder=folder) as panel:
        page = Page(browser, panel.url, (1024, 600))

        def go_to(element_id):
            for _ in range(40):
                if browser.switch_to.active_element.get_attribute("id") == element_id:
                    return
                press(Keys.TAB)
            pytest.fail(f"Tab never reaches {element_id}")

        def press(*keys):
            ActionChains(browser).send_keys(*keys).perform()

        page.find("#show-1-1")
        go_to("show-1-1")
        press(Keys.DOWN, Keys.DOWN, Keys.ENTER)
        page.sees("tr:has(.current)", "Sending 3", "LH Turnout Speed")
        go_to("cut-1")
        press(Keys.SPACE)
        page.sees("#link-1", "cut", "forced")
        page.sees("#input-N1", "fault")
        page.sees("#sends", "no mask matches", "RH Turnout Speed")
        press(Keys.SPACE)  # the button has kept the focus
        page.sees("tr:has(.current)", "Sending 3")
        assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")

        go_to("tab-live")
        press(Keys.RIGHT, Keys.RIGHT)
        go_to("tester")
        press("Tester", Keys.ENTER)
        page.sees(".question", "Show mask 1")
        ActionChains(browser).key_down(Keys.SHIFT).send_keys(Keys.TAB).key_up(Keys.SHIFT).perform()
        press(Keys.ENTER, Keys.TAB, Keys.ENTER)  # sets the simulated signal, and tests it
        page.sees(".question", "Show mask 2")
        page.sees(".results", "pass 1 mask 1")


def test_a_board_is_forced_only_after_a_word_for_its_balises(browser, folder, as_a_board, status_of):
    with simulate([(folder / "old.leu").read_bytes()]) as (signal,):
        with open_panel(port=signal.port, folder=folder) as panel:
            page = Page(browser, panel.url)
            page.sees("#banners", "JUMPER FITTED")
            assert not page.text(".masks button")
            for _ in range(2):
                page.press("The balises are disconnected")
                page.press("Clear")
                page.sees("#banners", "INPUTS FORCED", "ignores the signal")
                page.sees("#input-A4", "on forced")
                page.sees("#sends", "Line Speed")
                page.picture("forced")
                page.press("Log")
                assert page.text("#forced") and browser.title.startswith("FORCED")
                page.press("Live")
                if not _:
                    page.press("Release the inputs")
                    page.sees("tr:has(.current)", "Sending 1")
        assert not status_of(signal.port).bench  # stopping the panel releases them


@pytest.mark.parametrize("silently", [False, True])
def test_a_pulled_cable_shows_as_lost_and_the_panel_reconnects(browser, folder, cable, silently):
    with simulate([(folder / "old.leu").read_bytes()], jumper=False) as (signal,):
        wire = cable(signal.port)
        with open_panel(port=wire.port, folder=folder) as panel:
            page = Page(browser, panel.url)
            signal.set_inputs({"A4": "11"})
            page.sees("#sends", "Line Speed")
            wire.muted = True
            silently or wire.pull()
            page.sees("#banners", "LOST")
            assert not page.text(LIVE) and not page.browser.find_elements("css selector", "#signal svg, .plot")
            assert page.text("#input-A4") == "? A4 G unknown" and browser.title.startswith("LOST")
            signal.set_inputs({"A4": "10"})
            page.sees("#lost", "reconnects by itself")
            page.picture("lost")
            wire.muted, wire.leads_to = False, signal.port
            page.sees("tr:has(.current)", "Sending 1")
            page.lacks("#banners > :not(#simulated)")


def test_users_text_stays_text(browser, folder):
    trap = "<img src=x onerror=alert(1)>'&amp;{{7*7}}"
    site = folder / "old"
    for name, old in [("masks.csv", "Clear"), ("masks.csv", "MK LT"), ("masks.csv", "Line Speed")]:
        (site / name).write_text((site / name).read_text().replace(old, f"{old}{trap}"))
    settings = (site / "site.toml").read_text().replace('"Line Speed"', f'"Line Speed{trap}"')
    (site / "site.toml").write_text(settings.split("[[accept]]")[0].replace('"turnout-12"', '"<i>&amp;</i>"'))
    with open_panel(site, folder=folder) as panel:
        page = Page(browser, panel.url)
        page.click("#show-1-8")
        page.sees("#sends", f"Line Speed{trap}")
        page.sees("#head", "<i>&amp;</i>")
        page.sees("#input-A1", trap)
        page.press("Change table")
        page.choose("new")
        page.sees("#proposal", "this LEU is <i>&amp;</i>", trap)
        page.press("Log")
        page.press("Read the log")
        page.sees("#events", trap)
        page.press("Verify")
        page.choose(str(site))
        page.find("#tester").send_keys(trap)
        page.press("Verify on the bench")
        page.sees(".verdict", "PASS", "<i>&amp;</i>")
        assert not browser.find_elements("css selector", "img, i") and page.complaints() == []


def test_the_largest_site_has_a_lit_row_for_each_output(browser, tmp_path):
    (tmp_path / "largest.leu").write_bytes(pack_image(largest()))
    with open_panel(tmp_path / "largest.leu", folder=tmp_path) as panel:
        page = Page(browser, panel.url)
        page.click("#show-4-64")
        page.sees("#row-4-64", "Sending")
        page.picture("largest")
        assert len(browser.find_elements("css selector", ".current")) == 4 and page.complaints() == []
