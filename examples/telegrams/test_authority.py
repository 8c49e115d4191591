import pytest

import eurobalise

HEADER = {
    "Q_UPDOWN": 1,
    "M_VERSION": 32,
    "Q_MEDIA": 0,
    "N_PIG": 0,
    "N_TOTAL": 0,
    "M_DUP": 0,
    "M_MCOUNT": 255,
    "NID_C": 1,
    "NID_BG": 42,
    "Q_LINK": 1,
}


def authority(speed: str) -> str:
    """Stands for the encoder under test."""
    packet = {"NID_PACKET": 12, "V_MAIN": speed, "L_ENDSECTION": "1200 m"}
    return eurobalise.shape(eurobalise.encode([*HEADER.items(), *eurobalise.packet_fields(packet, m_version=32)]))


@pytest.mark.parametrize(("speed", "v_main"), [("80 km/h", 16), ("trip", 0)])
def test_the_telegram_is_valid_and_says_the_speed(speed: str, v_main: int) -> None:
    shaped = authority(speed)
    telegram = eurobalise.decode(shaped)
    assert eurobalise.check(shaped) == []
    assert telegram.notes == ()
    assert telegram.packet(12)["V_MAIN"] == v_main


def test_only_the_speed_differs() -> None:
    assert [change.name for change in eurobalise.diff(authority("80 km/h"), authority("trip"))] == ["V_MAIN"]
