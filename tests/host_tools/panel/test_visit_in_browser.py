"""A field engineer's whole visit, in Chromium, against the firmware."""

from leu.device.client import connect
from leu.device.keys import new_key
from leu.device.levels import state_of
from leu.images.format import digest_of
from leu.simulator.process import simulate
from leu.tables import read_table
from tests.panel_page import Page, panel_command


def test_the_whole_visit(browser, folder, status_of):
    old, new = ((folder / name).read_bytes() for name in ("old.leu", "new.leu"))
    with simulate([old], jumper=False) as (signal,):
        with connect(signal.port) as leu:
            leu.set_key(new_key(folder / "depot.key"))
        with panel_command("--port", signal.port, "--key", "depot.key", cwd=folder) as panel:
            page = Page(browser, panel.url)
            page.sees("#head", "turnout-12", "revision 1", "jumper out", "key installed")
            page.sees("tr:has(.current)", "Sending", "Stop")
            assert not page.text("#signal button, .masks button, #banners form")  # in the field, nothing can be forced

            page.press("Change table")
            page.find("#image").send_keys(str(folder / "new.leu"))
            page.sees(".changes .less", "LESS RESTRICTIVE", "25 km/h from 900 m] to [100 km/h, 30 km/h from 900 m")
            page.sees(".changes .check", "must be programmed again")
            page.picture("change")
            page.click("#carry-out")  # which does nothing until the box is ticked
            page.sees("#chosen", "The LEU does not run this table")
            page.click("#read")
            page.press("Load revision 2 of turnout-12")
            page.sees("#head", "revision 2", digest_of(new)[:12])
            page.sees("#sends", "30 km/h from 900 m")
            page.sees(":focus", "Change table")

            page.press("Verify")
            page.find("#tester").send_keys("Night shift")
            page.press("Verify at the signal")
            for mask in signal.image.outputs[0].masks:
                page.sees(".question", f"Show mask {mask.number} ({mask.aspect})")
                signal.set_inputs(state_of(mask))
                if mask.number == 5:
                    page.sees("#sends", "LH Turnout Speed")
                    page.picture("verify")
                page.answer()
            for name in ("A1", "A2"):
                page.sees(".question", "Show any aspect in which", name, "is lit")
                signal.set_inputs({name: "11"})
                page.answer()
            page.sees(".verdict", "PASS: all 11 cases", "REPROGRAM the controlled balise")
            page.sees(".urgent", "REPROGRAM")
            page.picture("verdict")
            (record,) = folder.glob("verify-turnout-12-*.html")
            assert all(words in record.read_text("utf-8") for words in ("PASS: all 11", "Night shift", digest_of(new)))
            assert str(record.resolve()) in page.text(".verdict")

            page.press("Change table")
            page.press("Roll back…")
            page.sees("#proposal", "If you roll back", "30 km/h from 900 m] to [100 km/h, 25 km/h")
            assert not page.text(".changes .less")
            page.click("#read")
            page.press("Roll back to revision 1 of turnout-12")
            page.sees("#head", "revision 1", digest_of(old)[:12])
            page.press("Verify")
            page.sees(".verdict", "AN EARLIER RESULT")

            page.press("Log")
            page.press("Save for Excel")
            page.sees("#message", "Wrote")
            page.sees("#events", "accepted revision 2", "to revision 1", "mask 8 (Clear): Line Speed")
            page.picture("log")
            (log,) = folder.glob("log-turnout-12-*.xlsx")
            events = [row.cells[3] for row in read_table(log, lambda cells: "uptime_ms" in cells).rows]
            assert events.index("load") < events.index("rollback") and "refused" not in events
            assert page.complaints() == []

            browser.get(f"{panel.url}record")
            page.sees("body", "Verification record: turnout-12, revision 2", "PASS")
            assert page.complaints() == []
        after = status_of(signal.port)
        assert (after.digest, after.previous) == (digest_of(old), digest_of(new))


def test_a_wrong_side_table_fails_and_the_record_keeps_it(browser, folder):
    with panel_command("new", cwd=folder) as panel:
        page = Page(browser, panel.url)
        page.press("Verify")
        page.choose("old")
        page.sees("#chosen", "revision 1", "does not run")
        page.find("#tester").send_keys("Night shift")  # which is kept for the second test
        page.press("Verify at the signal")
        page.sees(".question", "Show mask 1")
        page.answer()
        page.sees(".question", "That failed")
        page.sees(".results .fail", "WRONG-SIDE", "30 km/h")
        page.click("#stop")
        page.sees(".verdict.bad", "FAIL", "1 WRONG-SIDE", "not tested")
        assert "WRONG-SIDE" in next(folder.glob("verify-*.html")).read_text("utf-8")

        page.choose("new.leu")
        page.sees("#chosen", "revision 2")
        page.press("Verify on the bench")
        page.sees(".verdict:not(.bad)", "PASS", "bench mode", "SIMULATED")
        page.lacks("#forced")


def test_what_was_true_of_one_leu_is_not_said_of_the_next(browser, folder, cable):
    old = (folder / "old.leu").read_bytes()
    with simulate([old], jumper=False) as (first,), simulate([old], jumper=False) as (second,):
        lead = cable(first.port)
        with panel_command("--port", lead.port, cwd=folder) as panel:
            page = Page(browser, panel.url)
            page.press("Log")
            page.press("Read the log")
            assert "EARLIER" not in page.sees("#events", "events of turnout-12")
            page.press("Change table")
            page.find("#image").send_keys(str(folder / "new.leu"))
            page.sees("#shelf", "If the file has changed since, open it again")
            page.click("#read")
            page.click("#carry-out")
            page.sees("#message", "In service", "revision 2")

            lead.pull()
            page.sees("#banners", "LOST")
            page.lacks("#message")
            lead.leads_to = second.port
            page.sees("#head", "Connected", "revision 1")
            assert not page.text("#message")
            page.press("Log")
            page.sees("#events", "AN EARLIER READING")
            page.press("Read the log")
            page.lacks("#earlier-log")


def test_the_simulator_says_that_it_does_not_follow_an_edit(browser, folder):
    with panel_command("old", cwd=folder) as panel:
        page = Page(browser, panel.url)
        assert "⚠" not in page.sees("#banners", "SIMULATOR")
        (folder / "old" / "site.toml").write_text((folder / "new" / "site.toml").read_text())
        page.sees("#not-loaded", "old has been edited")
        page.picture("edited")
        page.press("Change table")
        page.click("#compare")
        page.sees("#not-loaded", "does not run old")
        page.click("#read")
        page.click("#carry-out")
        page.sees("#head", "revision 2")
        page.lacks("#not-loaded")
