"""Every command that writes a file, against every kind of file that users keep."""

import shutil
from contextlib import chdir

import pytest
from click.testing import CliRunner

from leu.cli import cli
from leu.device.keys import new_key
from leu.images.build import open_image
from leu.simulator.process import simulate
from leu.tables import write_xlsx
from tests.host_tools.sites.making import EXAMPLES, make

# Each command, and the endings of the files that it writes.
WRITERS = {
    "build site -o": [".leu"],
    "report site -o": [".html"],
    "sim site --trace trace.csv --vcd": [".vcd"],
    "assess turnouts turnouts.csv -o": [".csv", ".xlsx", ".html"],
    "assess approach approach.csv -o": [".csv"],
    "drive journeys/turnout.csv -o": [".html"],
    "telegram encode turnout.toml -o": [".txt", ".tgm"],
    "telegram deshape shaped.txt -o": [".txt", ".udf"],
    "telegram check shaped.txt -o": [".txt"],
    "log -o": [".csv", ".xlsx"],
    "pull -o": [".leu"],
    "verify site.leu --junit": [".xml"],
}
NEVER_REPLACE = ["verify site.leu --record", "assess turnouts --template", "key new"]


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """Yields a folder of users' files and records, those files' contents, and a way to run a command there."""
    folder = tmp_path_factory.mktemp("desk")
    for name in ("journeys", "turnout-12"):
        shutil.copytree(EXAMPLES / name, folder / name, ignore=shutil.ignore_patterns("*.py", "__pycache__"))
    for name in ("registers/turnouts.csv", "registers/approach.csv", "telegrams/turnout.toml", "trains/intercity.toml"):
        shutil.copy(EXAMPLES / name, folder)
    site = make(folder / "site", "1", edits=[('"masks.csv"', '"near.csv"')])
    (site / "masks.csv").rename(site / "near.csv")
    image, data = open_image(site)
    new_key(folder / "depot.key")
    write_xlsx(folder / "register.xlsx", ["id", "turnout_speed"], [["T1", 25]])
    texts = {
        "trace.csv": "time_ms,input,level\n0,A6,on\n200,A6,off\n",
        "shaped.txt": f"# From the supplier\n{image.outputs[0].default_telegram}\n",
        "capture.vcd": "$version sigrok $end\n$enddefinitions $end\n",
        "notes.html": "<!DOCTYPE html><title>Notes</title>",
        "notes.xml": "<testsuites/>",
        "supplier.tgm": f".FILETYPE TGM\n{image.outputs[0].default_telegram}\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text)

    with simulate([data]) as (sim,):

        def run(command, target):
            with chdir(folder):
                return CliRunner().invoke(cli, [*command.split(), target], env={"LEU_PORT": sim.port})

        kept = [path for path in folder.rglob("*") if path.is_file()]
        (folder / "site.leu").write_bytes(data)
        for name in ("record.txt", "record.html"):
            assert run("verify site.leu --record", name).exit_code == 0
            kept.append(folder / name)
        yield folder, {path: path.read_bytes() for path in kept}, run


@pytest.mark.parametrize("command", [*WRITERS, *NEVER_REPLACE])
def test_no_file_of_a_users_is_replaced(desk, command):
    folder, kept, run = desk
    lost = []
    for path, content in kept.items():
        done = run(command, str(path.relative_to(folder)))
        if (done.exit_code, path.read_bytes()) != (2, content):
            lost.append((path.name, done.exit_code))
            path.write_bytes(content)
    assert not lost


@pytest.mark.parametrize(("command", "ending"), [(command, end) for command in WRITERS for end in WRITERS[command]])
def test_a_command_may_replace_its_own_result(desk, tmp_path, command, ending):
    run, target = desk[2], tmp_path / f"result{ending}"
    first, second = run(command, str(target)), run(command, str(target))
    assert first.exit_code == second.exit_code == 0 and target.stat().st_size, second.output
