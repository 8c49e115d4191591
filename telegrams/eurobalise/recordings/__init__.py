"""What analysers and oscilloscopes export, as channels of timed values. It knows nothing of what they carry.

`open_export` tells the form and reads the heading; `kept` reads the chosen channels, for as many passes as are needed.
"""

import io
from collections.abc import Iterable
from itertools import chain

from eurobalise.recordings.model import Channel, Export, Piece, bounded
from eurobalise.recordings.waveforms import Waveform, kept
from eurobalise.text_lines import blocks, opening

__all__ = ["Channel", "Export", "Piece", "Waveform", "kept", "open_export", "open_text"]


def open_export(stream: io.BufferedIOBase, rate_hz: float | None = None, start: bytes = b"") -> Export:
    """Opens a VCD, a CSV or a sigrok session. `rate_hz` overrides the sample rate that it states.

    `start` is the `opening` of the stream, if that has been taken.
    """
    start = start or opening(stream)
    if start.startswith(b"PK\3\4"):
        from eurobalise.recordings.sigrok import open_session

        return open_session(start, stream, rate_hz)
    return open_text(blocks(stream, start), rate_hz)


def open_text(line_blocks: Iterable[list[str]], rate_hz: float | None = None) -> Export:
    """Opens the lines of a VCD or a CSV."""
    rest = bounded(line_blocks)
    first = next(rest, [])
    if any(line.lstrip().startswith("$") for line in first[:50]):
        from eurobalise.recordings.vcd import open_vcd

        return open_vcd(chain([first], rest), rate_hz)
    from eurobalise.recordings.csv_export import open_csv

    return open_csv(chain([first], rest), rate_hz)
