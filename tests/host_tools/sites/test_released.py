"""Sites of format 1, with the digests that the first release built. Neither may ever be edited."""

import json
from pathlib import Path

import pytest

from leu.images.build import build_site
from leu.images.format import digest_of
from tests.host_tools.sites.making import FORMAT_1

# The 37 sites of `leu new` and the examples, without their comments.
RELEASED = [json.loads(line) for line in Path(__file__).with_name("released.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("site", RELEASED, ids=lambda site: site["name"])
def test_a_released_site_builds_the_same_bytes(tmp_path, site):
    for name in ("site.toml", "masks.csv"):
        (tmp_path / name).write_text(site[name], encoding="utf-8")
    assert digest_of(build_site(tmp_path)) == site["digest"]


def test_every_key_of_format_1_builds_the_same_bytes():
    assert digest_of(build_site(FORMAT_1)) == "6c30a1621d1fffe54b7376dfad531ebab79d7f871c444cd9c45e79d309041689"
