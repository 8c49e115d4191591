"""Every packet against bits that are packed here, from the widths in data/packets.txt."""

import re
from pathlib import Path

import pytest

from eurobalise import decode, encode
from eurobalise.language.packets import LAYOUTS
from eurobalise.language.versions import ALL, spell
from tests.telegrams.vectors import DATA, header, with_header


def cases():
    text = (DATA / "packets.txt").read_text()
    for nid, versions, length, body in re.findall(r"^packet (\d+), (.*), (.*)\n((?:    .*\n)*)", text, re.MULTILINE):
        frame = f"NID_PACKET:8={nid} " + ("" if length == "-" else f"Q_DIR:2=2 L_PACKET:13={length} ")
        table = [re.split("[:=]", word) for word in (frame + body).split()]
        fields = [(name, int(value, 0)) for name, _, value in table]
        bits = "".join(f"{int(value, 0):0{width}b}" for _, width, value in table)
        for version in versions.split():
            yield int(nid), 16 * int(version[0]) + int(version[2]), fields, bits


CASES = list(cases())


@pytest.mark.parametrize("nid", sorted({case[0] for case in CASES}))
def test_a_packet_has_the_bits_of_its_table(nid):
    for _, version, fields, bits in (case for case in CASES if case[0] == nid):
        telegram = decode(with_header(bits, version))
        assert telegram.fields == [*header(version), *fields, ("NID_PACKET", 255)]
        assert telegram.notes == ()
        assert encode(telegram.fields) == with_header(bits, version)
        uncounted = [pair for pair in fields if pair[0] not in ("L_PACKET", "N_ITER", "L_TEXT")]
        assert encode(header(version) + uncounted) == with_header(bits, version)


def test_the_cases_cover_each_packet_in_each_version_once_declared():
    declared = [(layout.nid, version) for layout in LAYOUTS for version in layout.versions if layout.nid != 255]
    assert sorted(declared) == sorted({case[:2] for case in CASES})


def test_the_manual_lists_the_packets_by_version():
    manual = (Path(__file__).parents[2] / "docs" / "packets.md").read_text(encoding="utf-8")
    listed = set()
    for nid, versions in re.findall(r"^\| (\d+) \| [^|]+ \| ([^|]+) \|", manual, re.MULTILINE):
        for first, last in re.findall(r"(\d\.\d)(?:–(\d\.\d))?", versions):
            listed |= {(int(nid), version) for version in ALL if first <= spell(version) <= (last or first)}
    assert listed == {(layout.nid, version) for layout in LAYOUTS for version in layout.versions}
