"""`leu curves` and `leu drive`, and the tables that they read."""

import io
import json
import re
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from leu.cli import cli, demo
from leu.errors import LeuError
from leu.journeys import read_journey, site_balises
from leu.sites.load import load_site
from leu.sites.new import new_site
from leu.tables import write_xlsx

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
JOURNEY, SITE = EXAMPLES / "journeys/turnout.csv", EXAMPLES / "turnout-12"
GROUP = tuple(site_balises(SITE, "Caution", 1000.5))
A, B = (balise.telegram for balise in GROUP)


def leu(*arguments, stdin=None):
    return CliRunner().invoke(cli, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def read(text):
    return read_journey(io.BytesIO(text.encode())).balises


def test_curves_in_words_and_as_json():
    assert leu("curves", "--from", 100, "--to", 40, "--gradient", -8).stdout.splitlines()[::5] == [
        "EMU (assumed), from 100 to 40 km/h on -8 per mille:",
        "SBI         603 m              the on-board commands the service brake",
    ]
    found = json.loads(leu("curves", "--from", 100, "--to", 40, "--json").stdout)
    names = ["ebd_m", "ebi_m", "sbi_m", "warning_m", "permitted_m", "indication_m"]
    assert [round(found[name]) for name in names] == [415, 484, 554, 609, 665, 915]


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--to 100", 2, "with --to the lower"),
        ("--to 40 --gradient nan", 2, "--gradient is nan"),
        ("--to 40 --gradient -90", 1, "cannot slow from 100 km/h"),
        ("--to 40 --train tram", 2, "one of emu, passenger, freight"),
    ],
)
def test_curves_that_cannot_be_given(options, status, message):
    done = leu("curves", "--from", 100, *options.split())
    assert (done.exit_code, done.stdout) == (status, "") and message in done.stderr


def test_drive_in_words_and_as_json():
    told = leu("drive", JOURNEY, "--driver", "ignore", "--to", 1900).stdout
    assert "100 km/h  LS  Service brake: too fast for 25 km/h at 1,900 m. And 2 more times" in told
    done = leu("drive", "-", "--driver", "ignore", "--to", 1900, "--json", stdin=f"at_m,telegram\n100,{A}\n103,{B}\n")
    events = [json.loads(line) for line in done.stdout.splitlines()]
    assert [event["event"] for event in events[:3] + events[-1:]] == ["group", "mode", "service-brake", "end"]
    assert all({"at_m", "speed_kmh", "mode", "text"} <= set(event) for event in events)


@pytest.mark.parametrize(
    "text",
    [
        f"at_m,telegram\n1003.5,{B}\n1000.5,{A}\n",
        f"1000.5,{A}\n1003.5,{B}\n",
        f"Balise,at_m,telegram\n#1,1000.5,{A}\n#2,1003.5,{B}\n",
        f"\ufeffUp line\r\n\r\nTelegram;At (m);Note\r\n{A.lower()};1000,5 m;x\r\n{B};1,0035 km;\r\n",
        f"at_m,site,aspect\n# the outer signal\n1000.5,{SITE},caution\n",
        f"at_m,telegram\n1000.5,{SITE},RH Turnout Speed\n",
        f"at_m,site,aspect\n1000.5,{A}\n1003.5,{B}\n",
        f"# a comment\n1000.5,{SITE},mask 3,1\n",
    ],
    ids=range(8),
)
def test_each_form_of_a_table_gives_the_same_balises(text):
    assert [(at_m, telegram.upper()) for at_m, telegram in read(text)] == list(GROUP)


def test_a_workbook_names_sites_from_its_own_folder(tmp_path):
    shutil.copytree(SITE, tmp_path / "sites/12")
    write_xlsx(tmp_path / "up.xlsx", ["at_m", "site", "aspect"], [[1000.5, "sites\\12", "Caution"]])
    assert read_journey(tmp_path / "up.xlsx").balises == GROUP


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("place,hex\n", "no row holds the headings"),
        ("at_m,telegram\n", "has no row"),
        (f"at_m,telegram\n5,{A}\nfar,{B}\n", 'row 3: at_m "far" is not one figure'),
        (f"at_m,telegram\n-5,{A}\n", "row 2: at_m .* is outside"),
        (f"at_m;telegram\n1.200;{A}\n", "row 2: at_m .* could be 1.2 or 1,?200"),
        (f"at_m,telegram\n5,5,{A}\n", "row 2: telegram: "),
        (f"at_m,telegram\n5,{A[:-2]}\n", "row 2: telegram: "),
        (f"at_m,telegram\n5,{A}\n5,{B}\n", "rows 2 and 3 both put a balise at 5 m"),
        (f"5O,{A}\n53,{B}\n", "row 1: write the headings"),
        (f"5O,{A}\nat_m,telegram\n53,{B}\n", "row 1: .* above the headings"),
        (f"at_m,telegram\n#REF!,{A}\n", 'row 2: at_m "#REF!"'),
        ("at_m,telegram\n5,\n", "row 2: give either"),
        (f"at_m,site,aspect\n5,{SITE},Cuation\n", 'row 2: .*Did you mean "Caution"'),
        (f"at_m,site,aspect\n5,{SITE},\n", "row 2: the aspect is missing"),
        (f"at_m,site,aspect,output\n5,{SITE},Clear,2\n", "row 2: .*has 1 output"),
        ("at_m,site,aspect\n5,nowhere,Clear\n", "row 2: nowhere"),
    ],
    ids=range(17),
)
def test_a_bad_journey_gets_its_row_and_a_remedy(text, message):
    with pytest.raises(LeuError, match=f"^standard input: {message}"):
        read(text)


@given(
    st.lists(
        st.lists(
            st.sampled_from(["at_m", "telegram", "site", "aspect", "5", "7,5", "", '"', "#", "x" * 300, A]), max_size=4
        ),
        max_size=4,
    )
)
def test_any_table_gives_balises_or_a_message(rows):
    try:
        balises = read("\n".join(",".join(row) for row in rows))
    except LeuError as error:
        assert str(error).startswith("standard input: ")
    else:
        assert {balise.telegram for balise in balises} == {A}


def test_the_plot_is_one_file_in_which_a_name_stays_text(tmp_path):
    train, page = tmp_path / "train.toml", tmp_path / "journey.html"
    train.write_text((EXAMPLES / "trains/intercity.toml").read_text().replace("Intercity", "<b>&"))
    for _ in range(2):  # the second replaces the first
        done = leu("drive", JOURNEY, "--driver", "ignore", "--to", 2000, "--train", train, "-o", page, "--json")
    html = page.read_text(encoding="utf-8")
    assert "&lt;b&gt;&amp; (assumed)" in html and not re.search("<b>|<script|https?:", html)
    assert html.count('class="service-brake"') == 1 + done.stdout.count('"service-brake"') > 2
    assert ">25 km/h at 1,900 m</text>" in html
    done = leu("drive", JOURNEY, "--train", train, "-o", train)
    assert done.exit_code == 2 and "would be lost" in done.stderr and "length_m" in train.read_text()


def test_a_long_journey_is_plotted_in_stretches(tmp_path):
    leu("drive", "-", "--to", 12_000, "-o", tmp_path / "long.html", stdin=f"20000,{A}\n")
    assert (tmp_path / "long.html").read_text(encoding="utf-8").count("<figure>") == 3


def test_a_quiet_journey_without_an_authority_is_not_passed_off_as_protected():
    assert "never got an authority" in leu("drive", JOURNEY, "--level", 0).stdout
    assert "never got an authority" not in leu("drive", JOURNEY).stdout


@pytest.mark.parametrize(
    ("circuit", "ending"), [("12", "braked in time for the 25 km/h turnout"), ("1", "was tripped")]
)
def test_the_demo_ends_with_a_driver_who_ignores_the_signal(tmp_path, monkeypatch, capsys, circuit, ending):
    monkeypatch.chdir(tmp_path)
    new_site(circuit, Path("signal-1"))
    demo._ignore_the_signal(load_site(Path("signal-1")))
    assert ending in capsys.readouterr().out.splitlines()[-1]
