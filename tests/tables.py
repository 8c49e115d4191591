"""Images for the firmware's tests."""

import random
import tempfile
from functools import cache
from pathlib import Path

import eurobalise
from leu.images.build import build_site
from leu.images.contents import Image, ImageOutput
from leu.images.format import pack_image, unpack_image
from leu.images.storage import initial_files
from leu.sites.model import ANY, FAULT, INPUTS, OFF, ON, PULSATING, LookAhead, Mask, Timing
from leu.sites.new import new_site


@cache
def standard(circuit):
    """Returns what `leu new` and `leu build` make of a standard circuit."""
    with tempfile.TemporaryDirectory() as folder:
        new_site(circuit, Path(folder) / "site")
        return unpack_image(build_site(Path(folder) / "site"))


@cache
def telegram(seed, short=False):
    bits, padding = (210, 6) if short else (830, 2)
    return eurobalise.shape((random.Random(seed).getrandbits(bits) << padding).to_bytes((bits + 7) // 8).hex().upper())


def output_of(rows, responses, number=1, short=False):
    """`rows` pair a state with the rank of its response."""
    masks = tuple(Mask(at, f"aspect {at}", codes, f"response {rank}") for at, (codes, rank) in enumerate(rows, 1))
    telegrams = {f"response {rank}": telegram(100 * number + rank, short) for rank in range(responses)}
    return ImageOutput(number, dict.fromkeys(rows[0][0], ""), masks, telegrams, telegram(1), telegram(2))


def image_of(*outputs, site="site", revision=1):
    return Image(site, revision, "", Timing(), LookAhead(), outputs)


def random_rows(rng, names, count, responses, codes=(ON, ON, OFF, OFF, OFF, PULSATING, PULSATING, ANY)):
    """Returns rows of which no two match the same state."""
    rows = []
    for _ in range(40 * count):
        state = {name: rng.choice(codes) for name in names}
        if len(rows) < count and all(
            any(ANY != code != other[name] != ANY for name, code in state.items()) for other, _ in rows
        ):
            rows.append((state, rng.randrange(responses)))
    return rows


@cache
def largest(revision=1):
    """Four outputs of 64 masks over all 24 inputs, with as many long telegrams as a site may have."""
    rng = random.Random(revision)
    codes = (ON, ON, OFF, OFF, OFF, PULSATING, ANY, ANY, FAULT)
    outputs = (output_of(random_rows(rng, INPUTS, 64, 16, codes), 16, number) for number in range(1, 5))
    return image_of(*outputs, revision=revision)


def install(image, folder):
    """Writes the flash of an LEU that boots into `image`, and returns the folder's name."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in initial_files(pack_image(image)).items():
        (folder / name).write_bytes(content)
    return str(folder)


def bits(*names):
    """Returns a set of inputs as the firmware holds it."""
    return sum(1 << INPUTS.index(name) for name in names)
