"""How a run of the bench treats the pages. Its sections are stand-ins here, so nothing is timed."""

import re
import sys
from types import SimpleNamespace

import pytest

from bench import __main__ as bench
from bench.measure import REPO, leu, run
from bench.page import Figure, duration, fill

PAGE = "Prose.\n<!-- bench: run -->\n<!-- end -->\n<!-- bench: a -->\nold\n<!-- end -->\nMore.\n"
PAGE += "<!-- bench: b -->\nold\n<!-- end -->\n"
README = "Top.\n<!-- bench: headlines -->\nold\n<!-- end -->\nFoot.\n"
posix = pytest.mark.skipif(sys.platform == "win32", reason="the bench does not run on Windows")


@pytest.fixture
def sections(tmp_path, monkeypatch):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "figures.md").write_text(PAGE)
    (tmp_path / "README.md").write_text(README)
    found = {
        "a": SimpleNamespace(figures=lambda folder: [Figure("Plain", "3 µs")]),
        "b": SimpleNamespace(figures=lambda folder: [Figure("Quick", "1 s", "Under 2 s", True, "In words")]),
    }
    monkeypatch.setattr(bench, "SECTIONS", {"a": "first", "b": "second"})
    monkeypatch.setattr(bench, "import_module", lambda name: found[name.removeprefix("bench.")])
    monkeypatch.setattr(bench.machine, "describe", lambda: "Today.")
    return found


def texts(root):
    return [(root / name).read_text("utf-8") for name in ("docs/figures.md", "README.md")]


def test_a_whole_run_fills_both_pages_and_keeps_their_prose(sections, tmp_path):
    for _ in range(2):
        assert bench.main([], tmp_path) == 0
        assert texts(tmp_path) == [
            "Prose.\n<!-- bench: run -->\n\nToday.\n\n<!-- end -->\n"
            "<!-- bench: a -->\n\n| What | Measured |\n|---|---|\n| Plain | 3 µs |\n\n<!-- end -->\nMore.\n"
            "<!-- bench: b -->\n\n| What | Measured | Target |\n|---|---|---|\n| Quick | 1 s | Under 2 s: met |\n\n"
            "<!-- end -->\n",
            "Top.\n<!-- bench: headlines -->\n\n| What | Measured |\n|---|---|\n"
            "| [In words](docs/figures.md#second) | 1 s |\n\n<!-- end -->\nFoot.\n",
        ]


def test_a_missed_target_shows_on_both_pages_and_fails_the_run(sections, tmp_path):
    sections["b"].figures = lambda folder: [Figure("Slow", "3 s", "Under 2 s", False, "In words")]
    assert bench.main([], tmp_path) == 1
    assert all("Under 2 s: **MISSED**" in text for text in texts(tmp_path))
    assert bench.main(["b"], tmp_path) == 1


@pytest.mark.parametrize(("only", "reason"), [(["a"], None), ([], "it lacks a file")])
def test_part_of_a_run_is_printed_and_not_written(sections, tmp_path, capsys, only, reason):
    sections["b"].missing = lambda: reason
    assert bench.main(only, tmp_path) == 0
    printed = capsys.readouterr().out
    assert "Plain: 3 µs" in printed and "Quick" not in printed and (reason or "") in printed
    assert texts(tmp_path) == [PAGE, README]


def test_a_run_that_breaks_off_writes_nothing(sections, tmp_path):
    sections["b"].figures = lambda folder: sys.exit("broken")
    with pytest.raises(SystemExit, match="broken"):
        bench.main([], tmp_path)
    assert texts(tmp_path) == [PAGE, README]


def test_a_lost_mark_is_found_before_anything_is_measured(sections, tmp_path, capsys):
    (tmp_path / "docs" / "figures.md").write_text(PAGE.replace("<!-- end -->\nMore.", "More."))
    with pytest.raises(SystemExit, match="figures.md has no place.*bench: a"):
        bench.main([], tmp_path)
    assert not capsys.readouterr().out


def test_the_real_page_has_each_table_under_its_anchor():
    parts = (REPO / "docs" / "figures.md").read_text("utf-8").split("\n## ")
    by_anchor = {part.split("\n")[0].lower().replace(" ", "-"): part for part in parts}
    for name, anchor in bench.SECTIONS.items():
        assert "new table" in fill(by_anchor[anchor], {name: "new table"}, anchor)


def test_each_headline_of_the_readme_is_on_the_figures_page():
    page, readme = texts(REPO)
    for measured in re.findall(r"(?m)^\| \[.*\]\(docs/figures.md#.*\) \| (.*?)(?: \(.*MISSED.*\))? \|$", readme):
        assert f"| {measured} |" in page


@pytest.mark.parametrize(
    ("seconds", "text"), [(62e-6, "62 µs"), (240e-6, "0.24 ms"), (0.0035, "3.5 ms"), (0.07, "0.07 s"), (77.2, "77 s")]
)
def test_a_duration_has_a_unit_that_suits_it(seconds, text):
    assert duration(seconds) == text


@posix
def test_a_command_that_fails_gives_no_figure():
    with pytest.raises(SystemExit, match="exit status 2, for 0"):
        leu("check", "no-such-site")


@posix
def test_the_memory_is_the_commands_and_not_the_benchs():
    held = b"x" * (150 << 20)
    small, large = (run([sys.executable, "-c", f"b'x' * ({size} << 20)"]).megabytes for size in (0, 60))
    assert small < 60 < large < len(held) >> 20
