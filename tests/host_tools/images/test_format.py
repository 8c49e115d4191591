import hashlib
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from leu.errors import LeuError
from leu.images.build import build_image
from leu.images.format import digest_of, pack_image, seal, unpack_image
from leu.sites.model import LookAhead, Reader, Source
from leu_firmware import image_format as layout
from tests.host_tools.images.samples import images
from tests.host_tools.responses.designs import site


@pytest.fixture(scope="module")
def data():
    link = LookAhead((Source("S2", {"N1": "A1"}),), (Reader("S0", ("A1", "A2")),))
    return pack_image(build_image(site(look_ahead=link)))


@given(images)
def test_an_image_comes_back_from_its_bytes(image):
    read = unpack_image(pack_image(image))
    assert read == image
    assert [list(output.telegrams) for output in read.outputs] == [list(output.telegrams) for output in image.outputs]


def test_the_digest_and_the_crc_are_the_standard_ones(data):
    assert digest_of(data) == hashlib.sha256(data[:-36]).hexdigest()
    assert int.from_bytes(data[-4:], "little") == zlib.crc32(data[:-4])


def test_every_flipped_bit_is_refused(data):
    for bit in range(8 * len(data)):
        damaged = bytearray(data)
        damaged[bit // 8] ^= 1 << bit % 8
        with pytest.raises(LeuError, match=r"^a\.leu: "):
            unpack_image(bytes(damaged), "a.leu")


def test_every_other_length_is_refused(data):
    for damaged in [*(data[:length] for length in range(len(data))), data + b"\0", data + data]:
        with pytest.raises(LeuError):
            unpack_image(damaged)


@given(st.integers(0, 10_000), st.integers(0, 40), st.binary(max_size=40))
def test_any_splice_is_refused(data, at, length, patch):
    at %= len(data)
    damaged = data[:at] + patch + data[at + length :]
    if damaged != data:
        with pytest.raises(LeuError):
            unpack_image(damaged)


def test_a_changed_byte_under_a_fresh_seal_is_refused_or_shows_in_the_content(data):
    original, body = unpack_image(data), data[: -layout.TRAILER_SIZE]
    refused = 0
    for at in range(len(body)):
        for flip in (0x01, 0x80):
            try:
                assert unpack_image(seal(body[:at] + bytes([body[at] ^ flip]) + body[at + 1 :])) != original
            except LeuError:
                refused += 1
    assert 0 < refused < 2 * len(body)


def test_a_newer_format_is_named(data):
    newer = seal(data[:4] + (layout.VERSION + 1).to_bytes(2, "little") + data[6 : -layout.TRAILER_SIZE])
    with pytest.raises(LeuError, match="Upgrade open-leu"):
        unpack_image(newer)
