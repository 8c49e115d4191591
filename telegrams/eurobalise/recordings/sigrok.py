"""sigrok's session files (.sr): a zip of `metadata`, chunks of packed logic samples, and chunks of 32-bit floats."""

import configparser
import io
import math
import re
import struct
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from eurobalise.errors import TelegramError
from eurobalise.recordings.clocks import stated_rate
from eurobalise.recordings.model import Channel, Export, Piece

_MOST_LOGIC_BYTES = 2 << 30  # unpacked
_MOST_ANALOGUE_BYTES = 256 << 20
_MOST_METADATA_BYTES = 65_536
_MOST_PIPED_BYTES = 32 << 20  # a zip is read from its end, so one from a pipe is held in memory
_BLOCK_SAMPLES = 1 << 16
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    configparser.Error,
    KeyError,
    ValueError,
    EOFError,
    RuntimeError,
    OSError,
)


class _Probe(NamedTuple):
    name: str
    bit: int | None  # None for an analogue channel
    chunks: tuple[str, ...]


def open_session(start: bytes, stream: io.BufferedIOBase, rate_hz: float | None) -> Export:
    """Reads the metadata. `start` has been taken from `stream`, which must stay open while the pieces are read."""
    file: Any = stream
    if not stream.seekable():
        file = io.BytesIO(start + stream.read(_MOST_PIPED_BYTES))
        if stream.read(1):
            raise TelegramError(f"is over the limit of {_MOST_PIPED_BYTES >> 20} MB for a pipe. Name the file.")
    with _reading():
        archive = zipfile.ZipFile(file)
        if "metadata" not in archive.namelist():
            raise TelegramError("is a zip or a workbook, but no sigrok session. Export the recording as VCD or CSV.")
        parser = configparser.ConfigParser(interpolation=None, strict=False)
        with archive.open("metadata") as member:
            parser.read_string(member.read(_MOST_METADATA_BYTES).decode(errors="replace"))
        device = parser["device 1"]
        width = device.getint("unitsize", 1)
        probes = [probe for key, name in device.items() if (probe := _probe(archive, device, key, name))]
        if not probes or not 0 < width <= 64 or any((probe.bit or 0) >= 8 * width for probe in probes):
            raise ValueError
    for is_logic, most in ((True, _MOST_LOGIC_BYTES), (False, _MOST_ANALOGUE_BYTES)):
        chunks = {chunk for probe in probes if (probe.bit is not None) == is_logic for chunk in probe.chunks}
        if sum(archive.getinfo(chunk).file_size for chunk in chunks) > most:
            raise TelegramError(f"has over the limit of {most >> 20:,} MB of samples. Save a shorter part of it.")
    rate_hz = rate_hz or stated_rate(f"samplerate {device.get('samplerate')}")
    if not rate_hz:
        raise TelegramError("has no sample rate. Give the samples a second with --rate.")
    return Export(tuple(Channel(probe.name) for probe in probes), partial(_pieces, archive, probes, width, rate_hz))


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except TelegramError:
        raise
    except _DAMAGE:
        raise TelegramError("is a damaged sigrok session, or is cut short. Save it again.") from None


def _probe(archive: zipfile.ZipFile, device: configparser.SectionProxy, key: str, name: str) -> _Probe | None:
    """Only the channels that were switched on are listed, but each keeps its own bit."""
    found = re.fullmatch(r"(probe|analog)([1-9]\d{0,2})", key)
    if not found:
        return None
    is_logic = found[1] == "probe"
    stem, members = device["capturefile"] if is_logic else f"analog-1-{found[2]}", archive.namelist()
    count = sum(member.startswith(f"{stem}-") for member in members)
    chunks = tuple(f"{stem}-{number}" for number in range(1, count + 1)) or (stem,)  # version 1 has a single chunk
    if not set(chunks) <= set(members):
        raise ValueError
    return _Probe(name.replace("\\s", " ").strip(), int(found[2]) - 1 if is_logic else None, chunks)


def _pieces(
    archive: zipfile.ZipFile, probes: list[_Probe], width: int, rate_hz: float, wanted: Collection[int]
) -> Iterator[Piece]:
    bits = {place: bit for place in wanted if (bit := probes[place].bit) is not None}
    with _reading():
        if bits:
            yield from _logic(_samples(archive, probes[min(bits)].chunks, width), width, bits, rate_hz)
        for place in (place for place in wanted if place not in bits):
            for first, data in _samples(archive, probes[place].chunks, 4):
                volts = [v if math.isfinite(v) else math.nan for v in struct.unpack(f"<{len(data) // 4}f", data)]
                yield Piece(place, [(first + at) / rate_hz for at in range(len(volts))], volts, False)


def _samples(archive: zipfile.ZipFile, chunks: tuple[str, ...], width: int) -> Iterator[tuple[int, bytes]]:
    """Yields whole samples, with the number of the first."""
    count, data = 0, b""
    for chunk in chunks:
        with archive.open(chunk) as member:
            while more := member.read(_BLOCK_SAMPLES * width):
                data += more
                if whole := len(data) // width:
                    yield count, data[: whole * width]
                count, data = count + whole, data[whole * width :]


def _logic(blocks: Iterator[tuple[int, bytes]], width: int, bits: dict[int, int], rate_hz: float) -> Iterator[Piece]:
    tables = [bytes(byte >> bit & 1 for byte in range(256)) for bit in range(8)]
    levels: dict[int, int] = {}
    end, before = 0, b""
    for first, data in blocks:
        end = first + len(data) // width - 1
        if data == before * (len(data) // width):  # nothing has changed
            continue
        before = data[-width:]
        for place, bit in bits.items():
            line = data[bit // 8 :: width].translate(tables[bit % 8])
            level, at = levels.get(place, 1 - line[0]), 0
            times, values = [], []
            while (at := line.find(1 - level, at)) >= 0:
                level = 1 - level
                times.append((first + at) / rate_hz)
                values.append(level)
            levels[place] = level
            yield Piece(place, times, values, True)
    for place, level in levels.items():  # so that the end shows
        yield Piece(place, [end / rate_hz], [level], True)
