from dataclasses import replace

import pytest

from tests.host_tools.proof.lines import CLEAR, NOTHING, TRIP, check, revoke, site, slow, tsr

INHIBIT = {"NID_PACKET": 145}
AREA = {"NID_PACKET": 49}
REPOSITION = {"NID_PACKET": 16, "L_SECTION": "500 m"}
INFILL = {"NID_PACKET": 136, "NID_BG": 9}
LINKING = {
    "NID_PACKET": 5,
    "Q_DIR": 0,
    "D_LINK": 90,
    "NID_BG": 9,
    "Q_LINKORIENTATION": 1,
    "Q_LINKREACTION": 1,
    "Q_LOCACC": 5,
}
TEXT = {
    "NID_PACKET": 72,
    "Q_TEXTCLASS": 0,
    "Q_TEXTDISPLAY": 0,
    "M_MODETEXTDISPLAY": [15, 15],
    "M_LEVELTEXTDISPLAY": [5, 5],
}
TEXT |= {"D_TEXTDISPLAY": 32767, "L_TEXTDISPLAY": 32767, "T_TEXTDISPLAY": 10, "Q_TEXTCONFIRM": 0, "X_TEXT": "Hi"}
RBC = {"NID_PACKET": 131, "D_RBCTR": 10, "NID_C": 1, "NID_RADIO": 2**64 - 1, "Q_SLEEPSESSION": 0}


def mode(m_mamode):
    fields = {"D_MAMODE": 0, "M_MAMODE": m_mamode, "V_MAMODE": 5, "L_MAMODE": 100, "L_ACKMAMODE": 0, "Q_MAMODE": 0}
    return {"NID_PACKET": 80, "Q_DIR": 0, **fields}


def crossing(identity, at_m, length_m=20, **keys):
    return {"NID_PACKET": 88, "NID_LX": identity, "D_LX": f"{at_m} m", "L_LX": f"{length_m} m", "Q_LXSTATUS": 0, **keys}


@pytest.mark.parametrize(
    ("response", "packets", "fault"),
    [
        (CLEAR, [tsr(900, 25), revoke(1)], "revokes NID_TSR 1"),
        (CLEAR, [revoke(1, Q_DIR=2), tsr(900, 25, Q_DIR=0)], "revokes NID_TSR 1"),
        (CLEAR, [tsr(900, 25, Q_DIR=2), revoke(1, Q_DIR=2)], "revokes NID_TSR 1"),
        (CLEAR, [tsr(900, 25), revoke(2)], None),
        (CLEAR, [tsr(900, 25), revoke(1, Q_DIR=0)], None),
        (CLEAR, [revoke(255)], "cannot be revoked"),
        (TRIP, [INHIBIT], "packet 145"),
        (TRIP, [INHIBIT | {"Q_DIR": 2}], "packet 145"),
        (slow((900, 25)), [INHIBIT], "packet 145"),
        (NOTHING, [INHIBIT, tsr(900, 25)], "packet 145"),
        (TRIP, [INHIBIT | {"Q_DIR": 0}], None),
        (CLEAR, [INHIBIT], None),
        (CLEAR, [AREA], "packet 49"),
        (TRIP, [AREA, mode(1)], "packet 49"),
        (TRIP, [AREA | {"Q_DIR": 0}, mode(0)], "packet 49"),
        (TRIP, [AREA | {"Q_DIR": 0}, mode(1)], None),
        (CLEAR, [REPOSITION], "packet 16"),
        (TRIP, [REPOSITION], "packet 16"),
        (CLEAR, [INFILL, REPOSITION], None),
        (CLEAR, [REPOSITION | {"Q_DIR": 0}], None),
        (
            NOTHING,
            [{"NID_PACKET": 42, "Q_RBC": 0, "NID_C": 1, "NID_RBC": 16383, "NID_RADIO": 2**64 - 1, "Q_SLEEPSESSION": 0}],
            None,
        ),
        (NOTHING, [crossing(1, 900), crossing(2, 919)], "level crossings"),
        (NOTHING, [crossing(1, 919), crossing(2, 900, Q_SCALE=2)], "level crossings"),
        (NOTHING, [crossing(1, 920), crossing(2, 900)], None),
        (NOTHING, [RBC | {"NID_RBC": 16383}], "last known RBC"),
        (NOTHING, [RBC | {"NID_RBC": 16382}], None),
        (NOTHING, [TEXT], None),
        (NOTHING, [TEXT | {"L_TEXTDISPLAY": 100}], "ends its text at a place"),
        (NOTHING, [TEXT | {"L_TEXTDISPLAY": 100, "D_TEXTDISPLAY": 0}], None),
        (NOTHING, [LINKING], None),
    ],
)
def test_packets_that_may_not_go_together(response, packets, fault):
    wrong = check(site(replace(response, packets=tuple(packets))), rules="raw-packet")
    assert [(f.severity, f.details, f.message if not fault else fault in f.message) for f in wrong] == [
        ("error", {"key": f'response "{response.name}", packets'}, True)
    ] * bool(fault)


@pytest.mark.parametrize(("packets", "count"), [([LINKING], 1), ([INFILL | {"Q_DIR": 0}, LINKING], 0), ([revoke()], 0)])
def test_an_unlinked_group_links_only_as_infill(packets, count):
    design = site(replace(NOTHING, packets=tuple(packets)), group={"linked": False})
    assert len(check(design, rules="raw-packet")) == count


@pytest.mark.parametrize(("nid", "version"), [(72, "2.0"), (73, "2.2"), (74, "2.2"), (76, "2.0")])
def test_each_packet_of_text_is_checked(nid, version):
    text = {key: value for key, value in TEXT.items() if key != "X_TEXT"} | (
        {"X_TEXT": "Hi"} if nid < 74 else {"Q_TEXT": 0}
    )
    response = replace(NOTHING, packets=(text | {"NID_PACKET": nid, "L_TEXTDISPLAY": 100},))
    (wrong,) = check(site(response, group={"system_version": version}), rules="raw-packet")
    assert f"packet {nid} ends its text at a place" in wrong.message
