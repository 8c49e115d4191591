import json
from dataclasses import replace

from leu.images.build import build_image
from leu.images.format import digest_of, pack_image
from leu.sites.model import LookAhead, Source
from leu.sites.response import Gradient, Link
from tests.host_tools.responses.designs import CLEAR, TRACK, TRIP, TURNOUT, output, site

TABLE = """\
Output 1: balise 1 of 2 in group 530/101, system version 2.0, for the nominal direction

Mask  Aspect   A1 Y  A2 G  Response
1     Stop     10    10    Trip
2     Caution  11    10    Turnout
3     Clear    XX    11    Clear

11 on, 10 off, 01 pulsating, 00 fault, XX any. A state that matches no mask sends "Trip".

Responses, from the most restrictive to the least. Distances are from the balise group.

1. Trip
   Order      trip (emergency brake)
   Coding     long, M_MCOUNT 1, packets 12, 255

2. Turnout
   Speeds     100 km/h, 25 km/h from 600 m, 60 km/h from 750 m
   Authority  2000 m in Limited Supervision
   Gradients  level, 8 per mille down from 300 m
   Linking    group 530/102 at 900 m within 5 m, nominal, service brake if missed
   Coding     long, M_MCOUNT 2, packets 12, 80, 21, 27, 5, 255

3. Clear
   Speeds     100 km/h
   Authority  2000 m in Limited Supervision
   Gradients  level, 8 per mille down from 300 m
   Packet 137 Q_DIR 1, Q_SRSTOP 1
   Coding     long, M_MCOUNT 3, packets 12, 80, 21, 27, 137, 255

Default telegram, which the controlled balise sends when the LEU is silent
   Default    tells the driver of a trackside fault
   Order      trip (emergency brake)
   Coding     long, M_MCOUNT 0, packets 254, 12, 255

Fixed telegram, for the other balise
   Coding     long, M_MCOUNT 255, packets 255
"""


def saved(tmp_path, image):
    path = tmp_path / "a.leu"
    path.write_bytes(pack_image(image))
    return path


def with_telegrams(**telegrams):
    image = build_image(site())
    (built,) = image.outputs
    changed = {name: built.telegrams.get(other, other) for name, other in telegrams.items()}
    return replace(image, outputs=(replace(built, telegrams={**built.telegrams, **changed}),))


def test_the_table(leu, tmp_path):
    responses = (
        replace(TURNOUT, linking=(Link(900, 102),)),
        replace(CLEAR, packets=({"NID_PACKET": 137, "Q_SRSTOP": 1},)),
    )
    design = output(TRIP, *responses, track=replace(TRACK, gradients=(Gradient(0, 0), Gradient(300, -8))))
    link = LookAhead((Source("S3", {"N1": "B5"}),))
    path = saved(tmp_path, build_image(site(design, description="Up \x1b[2Jmain", look_ahead=link)))
    text = leu("show", path).stdout
    assert text.startswith(f"Site S1, revision 1\nUp \\x1b[2Jmain\nDigest {digest_of(path.read_bytes())}\n")
    assert text.endswith("S3, port 7400: N1 from its B5\n\n" + TABLE)


def test_it_tells_what_a_telegram_says_whatever_its_name(leu, tmp_path):
    lines = leu("show", saved(tmp_path, with_telegrams(Trip="Clear")), "--json").stdout.splitlines()
    records = [json.loads(line) for line in lines]
    assert [record["kind"] for record in records] == [
        "site",
        "output",
        *["mask"] * 3,
        *["response"] * 3,
        "default",
        "fixed",
    ]
    assert (records[5]["response"], records[5]["trip"]) == ("Trip", False)
    assert records[5]["speeds"] == [{"at_m": 0, "speed_kmh": 100}]


def test_what_cannot_be_read_gets_one_message(leu, tmp_path):
    path = saved(tmp_path, with_telegrams(Clear="00" * 128))
    (tmp_path / "short.leu").write_bytes(path.read_bytes()[:-1])
    for name in ("a.leu", "short.leu", "absent.leu"):
        done = leu("show", name, cwd=tmp_path)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
        assert done.stderr.startswith(f"error: {name}: ")
