"""`leu line report`, read as a browser and a spreadsheet read it."""

import shutil
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from leu.cli import cli
from leu.lines.design import design_line
from leu.responses import output_telegrams
from leu.sites.load import load_site
from tests.host_tools.lines.hand_design import write_hand_design
from tests.host_tools.lines.random_lines import write_random_line

JUNCTION = Path(__file__).parents[3] / "examples" / "lines" / "junction"
A4_TEXT_WIDTH_PX = 703
HOSTILE = "=<b id=x>&amp;{{7*7}}"
OVERLAPS = """
const found = [];
for (const svg of document.querySelectorAll("#diagram .sketch")) {
  const labels = [...svg.querySelectorAll("text")].map(e => [e.textContent, e.getBBox()]);
  labels.forEach(([one, a], index) => labels.slice(0, index).forEach(([other, b]) => {
    if (a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < 9) found.push([one, other]);
  }));
}
return found;
"""


def report(*arguments):
    return CliRunner().invoke(cli, ["line", "report", *map(str, arguments)], catch_exceptions=False)


def each(page, selector, expression="e.textContent.trim()"):
    return page.execute_script(f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})", selector)


@pytest.fixture(scope="module")
def junction(tmp_path_factory):
    folder = tmp_path_factory.mktemp("junction")
    line = shutil.copytree(JUNCTION, folder / "line")
    signals = line / "signals.csv"
    signals.write_text(signals.read_text().replace("B1,", f"{HOSTILE},"))
    design_line(line, folder / "design")
    assert report(folder / "design").exit_code == 0
    return folder / "design"


def test_the_page_needs_nothing_else_and_shows_the_whole_line(browser, junction):
    browser.get((junction / "report.html").as_uri())
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.get_log("browser") == []
    assert each(browser, "script, link, img, iframe, #x, .banner") == []
    assert set(each(browser, "[href]", "!!document.querySelector(e.getAttribute('href'))")) == {True}
    assert each(browser, "#proof .good")[0].startswith("junction is proved: 0 errors")
    assert {"51", "52", "V2", "Mill Road", "Platform 2", "Siding", HOSTILE} <= set(each(browser, "#diagram .name"))
    assert {"X60", "X25", "overlap 50/45", "65/60", "trainstop"} <= set(each(browser, "#diagram text.hazard"))
    assert {"Down Main to Siding, by turnout 52", "Down Main, with signal 13 at stop"} <= set(
        each(browser, "figcaption")
    )
    (outcome,) = [text for text in each(browser, ".outcomes li") if text.startswith("Turnout 52, 25 km/h")]
    assert all(20 < float(part.split()[-1]) <= 32.5 for part in outcome.rstrip(".").split(";"))
    assert any("The approach speed is above the PMAS" in text for text in each(browser, "#working td"))
    assert "buffer_stop_kmh" in each(browser, "#assumptions code")


def test_it_fits_a4(browser, junction):
    browser.get((junction / "report.html").as_uri())
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    try:
        browser.execute_script(f"document.body.style.width = '{A4_TEXT_WIDTH_PX}px'")
        assert max(each(browser, "table, figure", "e.getBoundingClientRect().right")) <= A4_TEXT_WIDTH_PX
    finally:
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})


def test_no_label_covers_another_on_a_crowded_line_with_falling_kilometrage(browser, tmp_path):
    design_line(write_random_line(tmp_path / "line", 7), tmp_path / "design")
    report(tmp_path / "design", "-o", tmp_path / "a.html")
    browser.get((tmp_path / "a.html").as_uri())
    assert browser.execute_script(OVERLAPS) == []
    placed = each(browser, "#diagram .sketch:first-of-type .grid + text", "[e.getBBox().x, +e.textContent]")
    ticks = [km for _, km in sorted(placed)]
    assert len(ticks) > 3 and ticks == sorted(ticks, reverse=True)


def test_the_workbook_has_the_telegrams_to_program(junction):
    book = openpyxl.load_workbook(junction / "report.xlsx")
    assert book.sheetnames == ["Balises", "Responses", "LEUs", "Wiring", "Look-ahead links", "Linking"]
    made = output_telegrams(load_site(junction / "sites" / "signal-7").outputs[0])
    rows = [row for row in book["Balises"].values if row[0] == "signal 7"]
    assert [(row[3], row[6], row[9]) for row in rows] == [(0, "controlled", made.default), (1, "fixed", made.fixed)]
    assert rows[1][5] - rows[0][5] == pytest.approx(0.003)
    assert {cell.data_type for row in book["LEUs"] for cell in row if cell.value == HOSTILE} == {"s"}
    assert ("signal-3", "N1", "signal-7", "A1") in {row[:4] for row in book["Look-ahead links"].values}


def test_a_design_that_fails_is_marked(tmp_path):
    design = write_hand_design(tmp_path)
    site = design / "sites" / "s5" / "site.toml"
    site.write_text(site.read_text().replace("speed_kmh = 60", "speed_kmh = 65"))
    assert report(design).exit_code == 1
    page = (design / "report.html").read_text(encoding="utf-8")
    assert "Not for use" in page and "leu line journey" in page and "The design does not list it" in page


def test_only_an_earlier_report_is_replaced(tmp_path):
    design = write_hand_design(tmp_path)
    assert report(design).exit_code == report(design).exit_code == 0
    (tmp_path / "mine.xlsx").write_text("my own")
    for name, message in [("mine.html", "would be lost"), ("a.pdf", "the report is HTML")]:
        done = report(design, "-o", tmp_path / name)
        assert done.exit_code == 2 and message in done.stderr and not (tmp_path / name).exists()
    assert (tmp_path / "mine.xlsx").read_text() == "my own"
