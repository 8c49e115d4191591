"""An image as bytes, and back. The layout is in `leu_firmware.image_format`."""

import hashlib
import io
import json
import struct
from collections.abc import Mapping
from dataclasses import astuple
from ipaddress import IPv4Address
from pathlib import Path
from typing import Any

import crcmod.predefined

from leu.errors import LeuError
from leu.files import read_bytes
from leu.images.contents import Image, ImageOutput
from leu.sites.model import (
    ANY,
    INPUTS,
    LOCAL_INPUTS,
    LOOK_AHEAD_INPUTS,
    LookAhead,
    Mask,
    Reader,
    Source,
    Timing,
    Wiring,
)
from leu_firmware import image_format as layout

_crc32 = crcmod.predefined.mkPredefinedCrcFun("crc-32")
_SPARE_GPIO = 27
_DIGITS = {layout.LONG_BITS: 256, layout.SHORT_BITS: 86}


def digest_of(data: bytes) -> str:
    """Returns the SHA-256 that a packed image states, in hex."""
    return data[-layout.TRAILER_SIZE : -4].hex()


def seal(body: bytes) -> bytes:
    """Appends the digest and the CRC."""
    body += hashlib.sha256(body).digest()
    return body + struct.pack("<I", _crc32(body))


def pack_image(image: Image) -> bytes:
    """Returns the image's file. The same image gives the same bytes."""
    responses = sum(len(output.telegrams) for output in image.outputs)
    if responses > layout.MAX_SITE_TELEGRAMS:
        raise LeuError(
            f"site {image.site}: has {responses} responses, over the limit of {layout.MAX_SITE_TELEGRAMS} for all its "
            "outputs together. Remove those that no mask uses."
        )
    link = image.look_ahead
    wiring = _pack_wiring(image.wiring)
    table = wiring + b"".join(
        [*map(_pack_source, link.sources), *map(_pack_reader, link.readers), *map(_pack_output, image.outputs)]
    )
    notes = json.dumps(
        {"description": image.description, "outputs": [_notes(output) for output in image.outputs]},
        ensure_ascii=False,
        separators=(",", ":"),
    ).encode()
    notes_at = layout.HEADER_SIZE + len(table)
    length = notes_at + len(notes) + layout.TRAILER_SIZE
    if length > layout.MAX_IMAGE_SIZE:
        raise LeuError(
            f"site {image.site}: the image would take {length:,} bytes, over the limit of {layout.MAX_IMAGE_SIZE:,}. "
            "Shorten the names of its aspects and responses."
        )
    header = struct.pack(
        layout.HEADER,
        *(layout.MAGIC, 2 if wiring else 1, len(image.outputs), len(link.sources), len(link.readers), b""),
        *(length, notes_at, image.revision, image.site.encode(), *astuple(image.timing)),
        *(IPv4Address(address).packed for address in (link.address, link.netmask, link.gateway)),
        *(link.port, b""),
    )
    return seal(header + table + notes)


def _pack_wiring(wiring: Wiring) -> bytes:
    """The usual wiring takes no bytes, so that every release of the firmware reads the image."""
    c4 = dict(wiring.c4)
    numbers = range(1, layout.MAX_OUTPUTS + 1)
    inputs = bytes(LOCAL_INPUTS.index(c4[number]) if number in c4 else layout.NOT_FED for number in numbers)
    fields = (inputs, wiring.c4_ms if c4 else 0, wiring.output_4_gpio == _SPARE_GPIO)
    return b"" if fields == layout.USUAL_WIRING else struct.pack(layout.WIRING, *fields)


def _pack_source(source: Source) -> bytes:
    feeds = bytes(
        LOCAL_INPUTS.index(source.inputs[name]) if name in source.inputs else layout.NOT_FED
        for name in LOOK_AHEAD_INPUTS
    )
    return struct.pack(layout.SOURCE, source.site.encode(), IPv4Address(source.address).packed, source.port, feeds)


def _pack_reader(reader: Reader) -> bytes:
    return struct.pack(layout.READER, reader.site.encode(), sum({1 << INPUTS.index(name) for name in reader.inputs}))


def _pack_output(output: ImageOutput) -> bytes:
    responses = list(output.telegrams)
    parts = [struct.pack(layout.OUTPUT, len(output.masks), len(responses))]
    for mask in output.masks:
        tested = {1 << INPUTS.index(name): code for name, code in mask.codes.items() if code != ANY}
        first, second = (sum(bit for bit, code in tested.items() if code[digit] == "1") for digit in (0, 1))
        parts.append(
            struct.pack(layout.MASK, sum(tested), first, second, mask.number, responses.index(mask.response), 0)
        )
    for telegram in output.telegrams.values():
        bits = layout.LONG_BITS if len(telegram) == _DIGITS[layout.LONG_BITS] else layout.SHORT_BITS
        parts.append(struct.pack(layout.TELEGRAM, bits, bytes.fromhex(telegram)))
    return b"".join(parts)


def _notes(output: ImageOutput) -> dict[str, object]:
    return {
        "labels": {name: output.labels[name] for name in INPUTS if name in output.labels},
        "aspects": [mask.aspect for mask in output.masks],
        "responses": list(output.telegrams),
        "fixed": output.fixed_telegram,
        "default": output.default_telegram,
    }


def read_image(path: Path) -> tuple[Image, bytes]:
    """Returns a sound image file's content and its bytes."""
    if path.suffix.lower() == ".uf2":
        raise LeuError(f"{path}: a .uf2 file is for a new board's drive. Name the site's folder, or its .leu file.")
    data = read_bytes(path, layout.MAX_IMAGE_SIZE)
    return unpack_image(data, str(path)), data


def unpack_image(data: bytes, origin: str = "image") -> Image:
    """Checks and reads an image. `origin` names it in an error."""
    remedy = "Make it again with `leu build`."
    if not data.startswith(layout.MAGIC):
        raise LeuError(f"{origin}: is not an LEU image. Make one with `leu build SITE -o IMAGE`.")
    version = int.from_bytes(data[4:6], "little")
    if version > layout.VERSION:
        raise LeuError(
            f"{origin}: has image format {version}, and this release reads up to {layout.VERSION}. "
            "Upgrade open-leu, or build the image again if it may be damaged."
        )
    if seal(data[: -layout.TRAILER_SIZE]) != data:
        raise LeuError(f"{origin}: is damaged or cut short: its CRC or digest is wrong. {remedy}")
    try:
        image = _unpack(io.BytesIO(data[: -layout.TRAILER_SIZE]))
        # Packing again proves that nothing in the file, such as a test of an unlabelled input, goes unshown.
        if pack_image(image) == data:
            return image
    except (struct.error, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass
    raise LeuError(f"{origin}: is damaged: its parts disagree. {remedy}")


def _take(stream: io.BytesIO, shape: str) -> tuple[Any, ...]:
    return struct.unpack(shape, stream.read(struct.calcsize(shape)))


def _text(field: bytes) -> str:
    return field.rstrip(b"\0").decode()


def _unpack(stream: io.BytesIO) -> Image:
    header = _take(stream, layout.HEADER)
    _, version, outputs, source_count, reader_count, _, _, notes_at, revision, site = header[:10]
    address, netmask, gateway = (str(IPv4Address(field)) for field in header[18:21])
    notes = json.loads(stream.getvalue()[notes_at:])
    wiring = _unpack_wiring(*_take(stream, layout.WIRING)) if version > 1 else Wiring()
    sources = tuple(_unpack_source(*_take(stream, layout.SOURCE)) for _ in range(source_count))
    readers = tuple(_unpack_reader(*_take(stream, layout.READER)) for _ in range(reader_count))
    return Image(
        site=_text(site),
        revision=revision,
        description=str(notes["description"]),
        timing=Timing(*header[10:18]),
        look_ahead=LookAhead(sources, readers, address, netmask, gateway, header[21]),
        outputs=tuple(_unpack_output(stream, index + 1, notes["outputs"][index]) for index in range(outputs)),
        wiring=wiring,
    )


def _unpack_wiring(inputs: bytes, c4_ms: int, spare_pin: int) -> Wiring:
    c4 = tuple((number, LOCAL_INPUTS[at]) for number, at in enumerate(inputs, 1) if at != layout.NOT_FED)
    return Wiring(c4, c4_ms if c4 else Wiring.c4_ms, _SPARE_GPIO if spare_pin else Wiring.output_4_gpio)


def _unpack_source(site: bytes, address: bytes, port: int, feeds: bytes) -> Source:
    fed = zip(LOOK_AHEAD_INPUTS, feeds, strict=True)
    inputs = {name: LOCAL_INPUTS[index] for name, index in fed if index != layout.NOT_FED}
    return Source(_text(site), inputs, str(IPv4Address(address)), port)


def _unpack_reader(site: bytes, inputs: int) -> Reader:
    return Reader(_text(site), tuple(name for index, name in enumerate(LOCAL_INPUTS) if inputs >> index & 1))


def _unpack_output(stream: io.BytesIO, number: int, notes: Mapping[str, Any]) -> ImageOutput:
    mask_count, telegram_count = _take(stream, layout.OUTPUT)
    labels = {name: str(label) for name, label in notes["labels"].items()}
    responses = [str(name) for name in notes["responses"]]
    masks = []
    for index in range(mask_count):
        tested, first, second, mask_number, response, _ = _take(stream, layout.MASK)
        places = {name: INPUTS.index(name) for name in labels}
        codes = {
            name: f"{first >> at & 1}{second >> at & 1}" if tested >> at & 1 else ANY for name, at in places.items()
        }
        masks.append(Mask(mask_number, str(notes["aspects"][index]), codes, responses[response]))
    telegrams = {}
    for index in range(telegram_count):
        bits, shaped = _take(stream, layout.TELEGRAM)
        telegrams[responses[index]] = shaped.hex().upper()[: _DIGITS[bits]]
    return ImageOutput(number, labels, tuple(masks), telegrams, str(notes["fixed"]), str(notes["default"]))
