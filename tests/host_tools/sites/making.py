"""Sites for the tests to start from."""

import json
import re
from pathlib import Path

from leu.proof import check_site
from leu.sites.load import load_site
from leu.sites.new import new_site

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
FORMAT_1 = Path(__file__).with_name("format-1")


def make(folder, circuit="12", *, table=None, edits=(), more=""):
    """A new site, with another table, replacements in site.toml, or more at its end."""
    new_site(circuit, folder)
    (folder / "site.toml").write_text(unmarked((folder / "site.toml").read_text(encoding="utf-8")), encoding="utf-8")
    if table is not None:
        disown(folder)
        (folder / "masks.csv").write_text(table, encoding="utf-8")
    for old, new in edits:
        edit(folder / "site.toml", old, new)
    with (folder / "site.toml").open("a", encoding="utf-8") as file:
        file.write(more)
    return folder


def unmarked(text):
    """As if each example were the site's own value."""
    text = re.sub(r"# Every value marked EXAMPLE.*", "# Every figure is made up.", text)
    return re.sub(r" +# EXAMPLE$", "", text.replace("# EXAMPLE: ", "# "), flags=re.MULTILINE)


def disown(folder):
    """Makes a site name no standard circuit."""
    path = folder / "site.toml"
    path.write_text(path.read_text(encoding="utf-8").replace("Standard circuit", "Once"), encoding="utf-8")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def findings(folder, rule=None):
    return [finding for finding in check_site(load_site(folder)) if rule in (None, finding.rule)]


def objects(done):
    return [json.loads(line) for line in done.stdout.splitlines()]
