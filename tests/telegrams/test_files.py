import base64
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurobalise import TelegramError, deshape, shape, text_lines
from eurobalise.files.captures import read_capture
from eurobalise.files.drafts import drafts
from eurobalise.files.lists import entries
from tests.telegrams import vectors
from tests.telegrams.signals import edges, repeated, samples, vcd

U, S = vectors.SHORT[3]["unshaped"], vectors.SHORT[3]["shaped"]
OTHER = vectors.SHORT[4]["shaped"]
BITS = repeated(S, 700, 123)


def read(content):
    data = content.encode() if isinstance(content, str) else content
    found = [entry for batch in entries(text_lines.blocks(io.BytesIO(data))) for entry in batch]
    return [(e.line, e.problem or tuple(part and part.hex().upper() for part in (e.unshaped, e.shaped))) for e in found]


def spellings(telegram):
    octets = [telegram[at : at + 2] for at in range(0, len(telegram), 2)]
    in_base64 = base64.b64encode(bytes.fromhex(telegram)).decode()
    joined = [separator.join(octets) for separator in (" ", "\t", ":", "-", "\xa0")]
    listed = ", ".join(f"0x{octet}" for octet in octets)
    return [telegram.lower(), f"0x{telegram}", f" 0X{telegram} ", *joined, listed, in_base64, in_base64.rstrip("=")]


@given(vectors.user_data)
def test_every_spelling_reads_alike(unshaped):
    shaped = shape(unshaped)
    assert {shape(spelling) for spelling in spellings(unshaped)} == {shaped}
    assert {deshape(spelling) for spelling in spellings(shaped)} == {unshaped}
    assert {found for _, found in read("\n".join(spellings(shaped)))} == {(None, shaped)}


def test_53_digits_and_set_padding_are_read():
    assert shape(U[:53]) == shape(U[:53] + "F") == S


@pytest.mark.parametrize(
    "slip",
    [
        U[:36],
        U[:35] + "O",
        S[:57] + "l",
        U[:-2],
        U + "0",
        U[:9] + "G" + U[10:],
        "1.2E+53",
        "",
        "Telegrams for the down main line at Redfern",
    ],
)
def test_a_slip_is_never_read_as_another_telegram(slip):
    with pytest.raises(TelegramError):
        shape(slip)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_reads_alike_in_blocks_of_any_size(encoding, newline, monkeypatch):
    content = newline.join(["# Gr\xfcn", U, "", f"{U};{S} # both", S]).encode(encoding)
    expected = [(2, (U, None)), (4, (U, S)), (5, (None, S))]
    assert read(content) == expected
    monkeypatch.setattr(text_lines, "_BLOCK_BYTES", 7)
    assert read(content) == expected


@pytest.mark.parametrize(
    "content",
    [
        f"{U};{S}",
        f"{U},{S},,",
        f"{U}\t{S}",
        f"{U} {S}",
        f"{U};{S};0",
        f"{U};{S};checked",
        f"deshaped;shaped;errorcode\n{U};{S};0",
        f'sep=,\nName,Shaped,Unshaped\n"Signal #1, up",="{S}","{U}"\n,,',
        json.dumps({"unshaped": U, "shaped": S}),
    ],
    ids=range(9),
)
def test_pairs_are_read(content):
    assert [found for _, found in read(content)] == [(U, S)]


def test_a_bad_line_does_not_stop_the_rest():
    found = read("\n".join([U, "hello", f"{S};{OTHER}", "A" * 1_000_000, "{", S]))
    assert [number for number, _ in found] == [1, 2, 3, 4, 5, 6]
    assert found[5] == (6, (None, S))
    for (_, problem), words in zip(
        found[1:5], ("neither hex nor base64", "two shaped", "longer than", "JSON"), strict=True
    ):
        assert words in problem


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_letters_beyond_ascii_arrive_as_they_were_typed(encoding):
    assert list(text_lines.blocks(io.BytesIO('X_TEXT = "Gr\xfc\xdfe"\n'.encode(encoding)))) == [
        ['X_TEXT = "Gr\xfc\xdfe"']
    ]


def test_a_list_is_read_as_it_arrives():
    stream = io.BytesIO(f"{U}\n".encode() * 50_000)
    next(entries(text_lines.blocks(stream)))
    assert stream.tell() < 300_000


def capture(content, channel=None, rate_hz=None):
    return read_capture(enumerate(content.splitlines(), 1), channel, rate_hz, None)


def table(heading, row, rows):
    return heading + "".join(row.format(*cells) + "\n" for cells in rows)


LINE = edges(BITS, start_s=-2e-4)
SAMPLES = list(enumerate(samples(BITS, 4e6)))
CAPTURES = {
    "vcd": (vcd(edges(BITS)), "C1"),
    "vcd with a spaced name": ("META samplerate: 4000000\n" + vcd(edges(BITS), "Channel 1"), "Channel_1"),
    "changes": (table("Time [s],Idle,Line\n", "{:.9f},1,{}", LINE), "Line"),
    "no heading": (table("", "{:.9e} {}", LINE), "1"),
    "microseconds": (table("Title\n\nTime (\xb5s)\tLine\n", "{:.3f}\t{}", [(1e6 * t, v) for t, v in LINE]), "Line"),
    "decimal commas": (table("Zeit;Line\n", "{:.9f};{}", LINE).replace(".", ","), "Line"),
    "stated rate": (table("; Samplerate: 4 MHz\nlogic\n", "{1}", SAMPLES), "logic"),
    "sigrok": (table("; Channels (2/8): D0, D4\nMETA samplerate: 4000000\nlogic,logic\n", "0,{1}", SAMPLES), "D4"),
    "other columns": (table("Note,Line,Time\n,V,ms\n", '"a, b",{1},{0:.6f}', [(1e3 * t, v) for t, v in LINE]), "Line"),
    "sample numbers": (table("; Sample rate: 4000 kHz\nSample,D0\n", "{},{}", SAMPLES), "D0"),
    "volts": (table("t,CH1\n", "{:.8f},{:.2f}", [(i / 4e6, 16 * v - 8 + i % 3 / 2) for i, v in SAMPLES]), "CH1"),
    "both wires": (table("Time,P,N\n", "{:.9f},{},{}", [(t, v, 1 - v) for t, v in LINE]), "P"),
}


@pytest.mark.parametrize("kind", CAPTURES)
def test_each_kind_of_capture_is_read(kind):
    name, recording = capture(CAPTURES[kind][0])
    assert (name, recording.telegrams) == (CAPTURES[kind][1], [S])
    assert recording.bit_rate_hz == pytest.approx(564_480, rel=300e-6)


def test_a_capture_that_is_ambiguous_asks_for_an_option():
    two = table("", "{},{}", zip(samples(BITS, 4e6), samples(repeated(OTHER, 700), 4e6), strict=True))
    with pytest.raises(TelegramError, match="--rate"):
        capture(two)
    with pytest.raises(TelegramError, match="different telegrams on 1, 2. Choose one with --channel"):
        capture(two, rate_hz=4e6)
    with pytest.raises(TelegramError, match="one of: 1, 2"):
        capture(two, "3", 4e6)
    assert capture(two, "2", 4e6)[1].telegrams == [OTHER]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CAPTURES["changes"][0] + "0,1,0\n", r"line \d+: the time runs backwards"),
        ("Time,A\n0,1\n1e-6,high\n", "line 3: a number is missing"),
        ("Time,A\n0,1\nnan,0\n", "line 3: a number is missing"),
        (CAPTURES["vcd"][0] + "#5\n", r"line \d+: the time is out of order"),
        (CAPTURES["vcd"][0] + "?\n", r"line \d+: is not VCD"),
        ("$var wire 1 ! a $end\n$enddefinitions $end\n", "no .timescale"),
        ("", "no rows of numbers"),
    ],
    ids=range(7),
)
def test_a_damaged_capture_is_refused_with_its_line(content, message):
    with pytest.raises(TelegramError, match=message):
        capture(content)


SEEDS = [
    *(content[:420] for content, _ in CAPTURES.values()),
    f'deshaped;shaped;errorcode\n{U};"{S}";0\n',
    json.dumps({"fields": vectors.header(), "shaped": S}),
    '[header]\nNID_C = 1\nNID_BG = 2\nQ_LINK = 1\n[[packet]]\nNID_PACKET = 44\nNID_XUSER = 9\nDATA = "0xAB"\n',
]


@pytest.mark.parametrize("seed", SEEDS, ids=range(len(SEEDS)))
@given(st.integers(0, 420), st.integers(0, 9), st.text(' \n\t,;"#$[]{}=.-019eExb\xe9\u0663', max_size=5))
def test_every_reader_raises_only_our_errors(seed, place, cut, inserted):
    content = seed[: place % len(seed)] + inserted + seed[place % len(seed) + cut :]
    assert all(found for _, found in read(content))
    for reader in (capture, lambda content: list(drafts(enumerate(content.splitlines(), 1)))):
        try:
            reader(content)
        except TelegramError as error:
            assert str(error).endswith((".", "?"))
