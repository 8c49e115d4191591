import base64
import csv
import json
import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from leu.proof import check_site
from leu.reports.papers import report_html
from leu.sites.load import load_site
from leu.sites.model import CODE_WORDS, Acceptance
from tests.host_tools.images.folders import largest_site, standard_site

A4_TEXT_WIDTH_PX = 703  # 210 mm less the margins
HOSTILE = '"}</style><b id=x>&amp;{{7*7}}'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return standard_site(tmp_path_factory.mktemp("papers") / "S12")


@pytest.fixture
def show(browser, tmp_path):
    def open_page(site):
        path = tmp_path / "report.html"
        path.write_text(report_html(site, check_site(site)), encoding="utf-8")
        browser.get(path.as_uri())
        return browser

    return open_page


def each(page, selector, expression="e.textContent.trim()"):
    return page.execute_script(f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})", selector)


def test_the_page_needs_nothing_else_and_gives_the_digest_of_the_build(show, folder, leu, tmp_path):
    page = show(load_site(folder))
    built = json.loads(leu("build", folder, "-o", tmp_path / "a.leu", "--json").stdout)
    assert each(page, "#digest") == [built["digest"]]
    assert page.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert page.get_log("browser") == []
    assert each(page, "script, link, img, iframe") == []
    assert set(each(page, "[href]", "!!document.querySelector(e.getAttribute('href'))")) == {True}


def test_every_lamp_is_drawn_as_the_table_has_it(show, folder):
    page = show(load_site(folder))
    with (folder / "masks.csv").open(encoding="utf-8-sig") as file:
        codes = [code for row in list(csv.reader(file))[1:] for code in row[2:-1]]
    assert each(page, ".masks .lamp", "e.ariaLabel") == [CODE_WORDS[code] for code in codes]
    assert each(page, ".masks use", "e.getAttribute('href')") == [f"#lamp-{code}" for code in codes]
    assert min(each(page, ".masks use", "e.getBoundingClientRect().width")) > 5
    _, red, yellow, green, *_ = each(page, ".masks tbody tr:first-child .lamp", "getComputedStyle(e).color")
    assert (red, yellow, green) == ("rgb(220, 42, 30)", "rgb(247, 181, 0)", "rgb(18, 161, 80)")


def test_a_profile_read_off_its_own_axes_is_what_is_sent(show, folder):
    site = load_site(folder)
    (output,) = site.outputs
    page = show(replace(site, outputs=(replace(output, track=replace(output.track, line_speed_kmh=104)),)))
    plot = "#response-1-2 .plot"

    def axis(kind, coordinate):
        ticks = each(page, f"{plot} .{kind}", f"[+e.getAttribute('{coordinate}'), parseFloat(e.textContent)]")
        (zero, _), (end, most) = ticks[0], ticks[-1]
        return lambda place: round(most * (place - zero) / (end - zero))

    metres, kmh = axis("distance", "x"), axis("speed", "y")
    (points,) = each(page, f"{plot} .limit", "[...e.points].map(p => [p.x, p.y])")
    corners = [(0, 100), (900, 100), (900, 40), (1050, 40), (1050, 80), (2000, 80), (2000, 0)]
    assert [(metres(x), kmh(y)) for x, y in points] == corners
    assert each(page, f"{plot} .step") == ["100 km/h", "40 km/h from 900 m", "80 km/h from 1050 m"]


def test_wrong_side_failures_are_marked_and_a_reason_is_printed(show, folder):
    details = {"from_mask": 5, "input": "B5", "failure": "dark", "to_mask": 6}
    accepted = Acceptance("wrong-side-failure", "The interlocking proves the lamp.", None, details)
    page = show(replace(load_site(folder), acceptances=(accepted,)))
    heading = "e.closest('table').rows[0].cells[e.cellIndex].lastChild.textContent"
    marked = each(page, ".failures .wrong", f"[e.parentNode.cells[0].textContent[0], {heading}, e.textContent]")
    assert marked == [["5", "B5", "▲6"], ["7", "B6", "▲6"]]
    assert each(page, ".findings td:first-child") == ["warning", "warning", "accepted", "warning", "warning"]
    assert each(page, ".reason") == ["Accepted because: The interlocking proves the lamp."]


def test_users_text_stays_text(show, folder):
    site = load_site(folder)
    (output,) = site.outputs
    masks = tuple(replace(mask, aspect=HOSTILE, response=HOSTILE + mask.response) for mask in output.table.masks)
    table = replace(output.table, labels=dict.fromkeys(output.table.labels, HOSTILE), masks=masks)
    responses = tuple(replace(response, name=HOSTILE + response.name) for response in output.responses)
    page = show(
        replace(site, id=HOSTILE, description=HOSTILE, outputs=(replace(output, table=table, responses=responses),))
    )
    assert each(page, "#x") == []
    assert page.title.startswith(HOSTILE)
    assert each(page, ".masks tbody tr:first-child td:nth-child(2)") == [HOSTILE]
    assert each(page, "#response-1-3 .plot", "e.ariaLabel") == [f"Speed profile: {HOSTILE}Line Speed"]


@pytest.mark.parametrize("largest", [False, True])
def test_nothing_is_wider_than_the_paper(show, folder, tmp_path, largest):
    page = show(load_site(largest_site(tmp_path / "largest", outputs=1, responses=3) if largest else folder))
    page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    try:
        page.execute_script(f"document.body.style.width = '{A4_TEXT_WIDTH_PX}px'")
        assert max(each(page, "table, figure, dl, .plot text", "e.getBoundingClientRect().right")) <= A4_TEXT_WIDTH_PX
    finally:
        page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="reading the printed PDF needs pdftotext on PATH")
def test_in_print_each_page_names_the_image_and_the_test_sheet_starts_a_page(show, folder, tmp_path):
    page = show(load_site(folder))
    pdf = tmp_path / "report.pdf"
    pdf.write_bytes(base64.b64decode(page.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"]))
    text = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, encoding="utf-8", check=True).stdout
    sheets = text.split("\f")[:-1]
    assert any(sheet.lstrip().startswith("5 Test sheet") for sheet in sheets[-2:])
    assert "Checked by" in sheets[-1] and re.search(r"Designer\s+Checker\s+Approver", sheets[0])
    if int(page.capabilities["browserVersion"].split(".")[0]) >= 131:  # the first to print in the margins
        footer = f"S12, revision 1, digest {each(page, '#digest')[0][:16]}"
        assert all(re.search(rf"{footer} +Page {n} of {len(sheets)}", sheet) for n, sheet in enumerate(sheets, 1))
