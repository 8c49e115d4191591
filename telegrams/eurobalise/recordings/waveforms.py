"""Channels that can be read again and again. They wait in a temporary file, so that no length fills the memory."""

import tempfile
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO

from eurobalise.recordings.model import Piece

_IN_MEMORY_BYTES = 8 << 20


@dataclass
class Waveform:
    """One channel. Iterating gives its times and values, a piece at a time. It `is_logic` if every piece is."""

    _file: IO[bytes]
    _places: list[tuple[int, int]] = field(default_factory=list)
    is_logic: bool = True

    def __iter__(self) -> Iterator[tuple["array[float]", "array[float]"]]:
        for offset, size in self._places:
            self._file.seek(offset)
            yield array("d", self._file.read(size)), array("d", self._file.read(size))


@contextmanager
def kept(pieces: Iterable[Piece]) -> Iterator[dict[int, Waveform]]:
    """Reads pieces to their end, and gives the waveform of each channel that had any."""
    with tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES, prefix="eurobalise-") as file:
        waveforms: dict[int, Waveform] = {}
        for channel, times, values, is_logic in pieces:
            if times:
                waveform = waveforms.setdefault(channel, Waveform(file))
                waveform.is_logic &= is_logic
                waveform._places.append((file.tell(), 8 * len(times)))
                file.write(array("d", times).tobytes() + array("d", values).tobytes())
        yield dict(sorted(waveforms.items()))
