"""Sites and UF2 files for the emulated Pico."""

import os
import shutil
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from unittest import mock

from eurobalise import shape
from leu.flashing import uf2
from leu.images.build import build_image
from leu.images.format import pack_image
from leu.sites.evaluate import select
from leu.sites.load import load_site
from leu.sites.model import INPUTS, Mask
from leu.sites.new import new_site
from leu_firmware.image_format import MAX_SITE_TELEGRAMS
from tests.board.pico.rig import EMULATOR

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"


def missing():
    """Says why the emulator cannot be used, if it cannot."""
    if not os.environ.get("MICROPYTHON_UF2"):
        return "no MicroPython for the Pico is given: run `make test-pico UF2=path/to/RPI_PICO.uf2`"
    if not shutil.which("node") or not (EMULATOR / "node_modules").exists():
        return f"the emulator is not installed: get Node.js, and run `npm install` in {EMULATOR}"
    return None


def micropython():
    return Path(os.environ["MICROPYTHON_UF2"])


def board_name():
    return uf2.board_of(micropython()).name


def write_uf2(path, image=None, changes=None):
    """Writes a joined UF2. `changes` adds or replaces files, and removes those that map to None."""
    real = uf2.firmware_files

    def files(board):
        return {name: data for name, data in {**real(board), **(changes or {})}.items() if data is not None}

    with mock.patch.object(uf2, "firmware_files", files):
        path.write_bytes(uf2.join_uf2(micropython(), image and pack_image(image)))
    return path


def standard_image(circuit, folder):
    new_site(circuit, folder)
    return build_image(load_site(folder))


def example_image(name):
    return build_image(load_site(EXAMPLES / name))


def largest_image(base):
    """Four outputs of 64 masks, with all the long telegrams that a site may have. Each reads six inputs as a number."""
    count = MAX_SITE_TELEGRAMS // 4
    outputs = []
    for index in range(4):
        telegrams = {f"R{n}": some_telegram(count * index + n) for n in range(count)}
        names = INPUTS[2 * index : 2 * index + 6]
        codes = [{name: "11" if n >> bit & 1 else "10" for bit, name in enumerate(names)} for n in range(64)]
        masks = tuple(Mask(n + 1, f"Aspect {n}", codes[n], f"R{(n + 1) % count}") for n in range(64))
        labels = {name: name for name in names}
        outputs.append(replace(base.outputs[0], number=index + 1, labels=labels, masks=masks, telegrams=telegrams))
    return replace(base, outputs=tuple(outputs))


def telegram_for(image, output=0, **codes):
    """What the host's evaluator selects. An input that is left out is off."""
    part = image.outputs[output]
    mask = select(part.masks, dict.fromkeys(INPUTS, "10") | codes)
    return part.telegrams[mask.response if mask else part.response(0)]


def assert_unbroken(edges, start_ms, end_ms):
    """Every level lasts a half or a whole bit, within the 60 ns of SUBSET-036, from start to end."""
    half = 1 / 1_128_960
    assert edges[0][0] < start_ms / 1000 + 3 * half and edges[-1][0] > end_ms / 1000 - 3 * half
    lengths = {round((later - earlier) * 1e9) for (earlier, _), (later, _) in pairwise(edges)}
    assert all(min(abs(ns - half * 1e9), abs(ns - half * 2e9)) < 60 for ns in lengths), sorted(lengths)


def some_telegram(number, short=False):
    return shape(f"{0xA000 + number:04X}".ljust(52 if short else 206, "F") + ("C0" if short else "FC"))
