"""No command's result replaces a key or a part of a site."""

import pytest

from leu.device.keys import new_key
from tests.host_tools.sites.making import EXAMPLES, make

OTHER = EXAMPLES / "turnout-12"
NO_LEU = ("--port", "loop://")


@pytest.mark.parametrize(
    ("command", "target"),
    [
        (["verify", OTHER, *NO_LEU, "--record"], "site.toml"),
        (["verify", OTHER, *NO_LEU, "--junit"], "masks.csv"),
        (["log", *NO_LEU, "-o"], "near.csv"),
        (["pull", *NO_LEU, "-o"], "depot.key"),
        (["build", OTHER, "-o"], "depot.key"),
        (["report", OTHER, "-o"], "site.toml"),
        (["sim", OTHER, "--trace", EXAMPLES / "traces" / "clear-medium-caution.csv", "--vcd"], "near.csv"),
        (["assess", "turnouts", EXAMPLES / "registers" / "turnouts.csv", "-o"], "masks.csv"),
        (["telegram", "encode", EXAMPLES / "telegrams" / "turnout.toml", "-o"], "depot.key"),
    ],
)
def test_it_is_refused(leu, tmp_path, command, target):
    site = make(tmp_path / "site", edits=[('"masks.csv"', '"near.csv"')])
    (site / "near.csv").write_text("kept")
    new_key(site / "depot.key")
    before = (site / target).read_bytes()
    done = leu(*command, site / target)
    assert (done.returncode, (site / target).read_bytes()) == (2, before) and "would be lost" in done.stderr
