"""Telegrams that others have published. They are not part of the project, so these tests skip without them."""

import json

from eurobalise import check, check_group, decode, deshape, encode, shape
from tests.telegrams.vectors import rows


def test_the_subset_076_telegrams_decode_and_encode_back(shared):
    lines = (shared / "telegrams/public/subset076.jsonl").read_text().splitlines()
    assert len(lines) == 54
    for record in map(json.loads, lines):
        assert [list(pair) for pair in decode(record["user_data"]).fields] == record["fields"]
        assert encode(record["fields"]) == record["user_data"]
        assert encode(pair for pair in record["fields"] if pair[0] not in ("L_PACKET", "N_ITER")) == record["user_data"]


def test_published_telegrams_are_judged_rightly(shared, either_path):
    for row in rows(shared / "telegrams/public/shaped.csv"):
        assert check(row["shaped"]) == row["breaks"].split()
        if row["unshaped"]:
            assert deshape(row["shaped"]).startswith(row["unshaped"])
            assert deshape(shape(row["unshaped"])) == deshape(row["shaped"])


def test_the_real_group_of_version_1_1_decodes_in_full(shared):
    group = [row["shaped"] for row in rows(shared / "telegrams/public/shaped.csv")[-2:]]
    for telegram in map(decode, group):
        assert [packet.nid for packet in telegram.packets] == [3, 203, 41, 42, 45, 46, 79, 145, 255]
        assert telegram.notes == ()
        assert encode(telegram.fields) == telegram.unshaped
    assert check_group(group) == []
