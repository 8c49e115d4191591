import itertools
import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import eurobalise
from leu.errors import LeuError
from leu.images.build import build_image
from leu.images.diff import differences
from leu.images.format import pack_image, seal, unpack_image
from leu.sites.evaluate import select
from leu.sites.model import ANY, CODES, LookAhead, Mask, Reader, Source, Timing
from leu.sites.response import Gradient, Link, Target
from leu_firmware.image_format import TRAILER_SIZE
from tests.host_tools.images.folders import edit, standard_site
from tests.host_tools.images.samples import images
from tests.host_tools.responses.designs import CLEAR, GROUP, MASKS, TRACK, TRIP, TURNOUT, output, site


def told(old, new):
    return [str(change) for change in differences(build_image(old), build_image(new))]


def with_turnout(**fields):
    return site(output(TRIP, replace(TURNOUT, **fields), CLEAR))


@pytest.mark.parametrize(
    ("strict", "lax"),
    [
        ({}, {"targets": (Target(600, 30),)}),
        ({}, {"targets": (Target(601, 25),)}),
        ({}, {"targets": ()}),
        ({}, {"post_turnout": Target(749, 60)}),
        ({"post_turnout": None}, {}),
        ({}, {"line_speed_kmh": 105}),
        ({}, {"authority_m": 2001}),
        ({"gradients": (Gradient(0, 0), Gradient(300, -1))}, {}),
        ({"linking": (Link(900, 5),)}, {}),
        ({"linking": (Link(900, 5, reaction="trip"),)}, {"linking": (Link(900, 5),)}),
        ({"trip": True, "targets": (), "post_turnout": None}, {}),
    ],
)
def test_a_response_is_marked_only_when_it_relaxes(strict, lax):
    relaxed, tightened = (
        told(with_turnout(**strict), with_turnout(**lax)),
        told(with_turnout(**lax), with_turnout(**strict)),
    )
    assert any(line.startswith('LESS RESTRICTIVE: In "Turnout", the ') for line in relaxed)
    assert tightened and not any("LESS RESTRICTIVE" in line for line in tightened)


def test_a_change_to_every_telegram_is_told_once_with_the_balises_to_programme():
    assert told(site(), site(output(group=replace(GROUP, nid_bg=102)))) == [
        "CHECK: In every telegram, the balise group changes from 530/101 to 530/102.",
        "CHECK: The controlled balise must be programmed again with the default telegram.",
        "CHECK: The fixed balise must be programmed again with the fixed telegram.",
    ]


def test_a_new_name_is_not_a_new_response():
    masks = (MASKS[0], replace(MASKS[1], response="X25"), MASKS[2])
    renamed = site(output(TRIP, replace(TURNOUT, name="X25"), CLEAR, masks=masks))
    assert told(site(), renamed) == ['Response "Turnout" is renamed "X25".']


def test_a_wider_mask_is_shown_with_a_state_that_it_gains():
    wider = site(output(masks=(MASKS[0], replace(MASKS[1], codes={"A1": "XX", "A2": "01"}), MASKS[2])))
    assert told(site(), wider) == [
        "Mask 2 (Caution): A1 Y changes from on (11) to any (XX).",
        "Mask 2 (Caution): A2 G changes from off (10) to pulsating (01).",
        'States that matched mask 2 (Caution) now match no mask, and send "Trip" in place of "Turnout". '
        "For example: A1 Y on, A2 G off.",
        'LESS RESTRICTIVE: States that matched no mask now match mask 2 (Caution), and send "Turnout" in place of '
        '"Trip". For example: A2 G pulsating.',
    ]


def test_losing_the_most_restrictive_response_relaxes_every_unmatched_state():
    lines = told(site(output(masks=MASKS[1:])), site(output(TURNOUT, CLEAR, masks=MASKS[1:])))
    assert any(line.startswith("LESS RESTRICTIVE: States that matched no mask now match no mask") for line in lines)


def test_turning_the_orders_round_takes_them_from_the_trains_that_had_them():
    lines = told(site(), site(output(group=replace(GROUP, direction="reverse"))))
    assert lines[0].startswith("LESS RESTRICTIVE: ") and lines[0].endswith("changes from nominal to reverse.")


def test_timing_look_ahead_and_outputs():
    old = site(look_ahead=LookAhead((Source("S3", {"N1": "B5"}),)))
    link = LookAhead((Source("S3", {"N1": "B6"}),), (Reader("S0", ("A1",)),))
    new = site(output(), output(), revision=2, timing=Timing(skew_ms=40, hold_ms=4000), look_ahead=link)
    assert told(old, new) == [
        "The revision changes from 1 to 2.",
        "CHECK: Timing skew_ms changes from 50 ms to 40 ms.",
        "LESS RESTRICTIVE: Timing hold_ms changes from 3500 ms to 4000 ms.",
        "CHECK: A look-ahead source changes from [S3, port 7400: N1 from its B5] to [S3, port 7400: N1 from its B6].",
        "A look-ahead reader is added: S0 may read A1.",
        "CHECK: Output 2: It is added, with 3 masks. `leu show` lists them.",
    ]


rows = st.tuples(*[st.sampled_from([*CODES, ANY, ANY])] * 2, st.sampled_from(["Trip", "Turnout", "Clear"]))


@given(st.lists(rows, min_size=1, max_size=4), st.lists(rows, min_size=1, max_size=4))
def test_a_table_is_marked_exactly_when_brute_force_finds_a_state_that_relaxes(old_rows, new_rows):
    old, new = (
        tuple(Mask(first + n, "", {"A1": a1, "A2": a2}, response) for n, (a1, a2, response) in enumerate(table))
        for first, table in ((1, old_rows), (11, new_rows))
    )

    def rank(masks, codes):
        mask = select(masks, dict(zip(("A1", "A2"), codes, strict=True)))
        return ["Trip", "Turnout", "Clear"].index(mask.response) if mask else 0

    relaxes = any(rank(new, codes) > rank(old, codes) for codes in itertools.product(CODES, repeat=2))
    assert relaxes == any("LESS RESTRICTIVE" in line for line in told(site(output(masks=old)), site(output(masks=new))))


@given(images, images)
def test_any_two_images_differ_in_words_exactly_when_their_bytes_do(one, other):
    assert differences(one, one) == []
    for part in ("site", "timing", "look_ahead", "outputs"):
        mixed = replace(one, **{part: getattr(other, part)})
        assert bool(differences(one, mixed)) == (pack_image(one) != pack_image(mixed))


def test_no_changed_byte_of_an_image_goes_unreported():
    link = LookAhead((Source("S2", {"N1": "A1"}),), (Reader("S0", ("A1", "A2")),))
    data = pack_image(build_image(site(description="Up main", look_ahead=link)))
    image, body, readable = unpack_image(data), data[:-TRAILER_SIZE], 0
    for at in range(len(body)):
        try:
            changed = unpack_image(seal(body[:at] + bytes([body[at] ^ 1]) + body[at + 1 :]))
        except LeuError:
            continue
        readable += 1
        assert differences(image, changed), at
    assert readable > 500


def test_no_changed_bit_of_a_telegram_goes_unreported_or_is_taken_for_mere_shaping():
    image = build_image(site(output(track=replace(TRACK, linking=(Link(900, 5),)))))
    (built,) = image.outputs
    unshaped = int(eurobalise.deshape(built.telegrams["Turnout"]), 16)
    for bit in range(497):  # to the end of packet 5
        telegrams = {**built.telegrams, "Turnout": eurobalise.shape(f"{unshaped ^ 1 << 831 - bit:0208X}")}
        changes = differences(image, replace(image, outputs=(replace(built, telegrams=telegrams),)))
        assert changes and "shaping differs" not in changes[0].text, bit


def test_the_command_compares_an_image_with_a_site_even_one_that_fails_its_check(leu, tmp_path):
    folder, image = standard_site(tmp_path / "S12"), tmp_path / "old.leu"
    leu("build", folder, "-o", image)
    same = leu("diff", image, folder, "--exit-code")
    assert (same.returncode, same.stdout) == (0, "No differences.\n")
    edit(folder / "site.toml", "speed_kmh = 40", "speed_kmh = 35")
    edit(folder / "masks.csv", "XX,XX,RH Turnout Speed", "XX,XX,Line Speed")
    done = leu("diff", image, folder)
    assert done.returncode == 0
    assert done.stdout.splitlines() == [
        'LESS RESTRICTIVE: Mask 1 (Stop): the response changes from "RH Turnout Speed" to "Line Speed".',
        'In "LH Turnout Speed", the speed profile changes from [100 km/h, 40 km/h from 900 m, 80 km/h from 1050 m] '
        "to [100 km/h, 35 km/h from 900 m, 80 km/h from 1050 m].",
        "2 changes: 1 less restrictive, 0 to check.",
    ]
    assert "has errors" in done.stderr and "Raise `revision`" in done.stderr
    listed = leu("diff", image, folder, "--json", "--exit-code")
    assert listed.returncode == 1
    assert [json.loads(line)["less_restrictive"] for line in listed.stdout.splitlines()] == [True, False]
    assert leu("diff", image, tmp_path / "absent.leu").returncode == 2
