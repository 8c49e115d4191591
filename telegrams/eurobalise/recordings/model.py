"""What every form of export is read into."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eurobalise.errors import TelegramError
from eurobalise.text_lines import LONGEST_LINE

NO_RATE = "has neither a rising time column nor a sample rate. Give the samples a second with --rate."
RATE_UNUSED = "--rate is not used: the file gives the time of each change."


@dataclass(frozen=True)
class Channel:
    """A signal as the file names it, and the label that its user gave it on the instrument, if that is apart."""

    name: str
    label: str = ""


class Piece(NamedTuple):
    """Some values of a channel, at times in seconds that never fall. NaN starts a gap, in which nothing was recorded.

    With `is_logic` the values are 0 and 1, and a sample that repeats the one before may be left out. Otherwise they
    are every sample, in volts, at steps that need not be even.
    """

    channel: int
    times: Sequence[float]
    values: Sequence[float]
    is_logic: bool


@dataclass(frozen=True)
class Export:
    """An open file. `pieces` reads the channels at some places of `channels`, and may be called once.

    `unread` names the signals that hold neither levels nor volts, and `notes` tells what was assumed. `writer` is the
    program that a VCD names.
    """

    channels: tuple[Channel, ...]
    pieces: Callable[[Collection[int]], Iterator[Piece]]
    unread: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    writer: str = ""

    def find(self, wanted: str) -> int:
        """Returns the place of a channel, by its name, its label or the number in its name: never by its position."""
        for key in (str, _folded, _without_unit, _numbered):
            places = [
                place
                for place, channel in enumerate(self.channels)
                if key(wanted) and key(wanted) in (key(channel.name), key(channel.label))
            ]
            if not places and key is _numbered and wanted.isdecimal():
                places = [at for at, one in enumerate(self.channels) if re.findall(r"\d+", one.name) == [wanted]]
            if len(places) == 1:
                return places[0]
        names = listed(channel.name for channel in self.channels)
        raise TelegramError(f"has no single channel {wanted[:60]}. Give --channel one of: {names}.")


def listed(names: Iterable[str]) -> str:
    """Returns names for a message."""
    every = [name[:60] for name in names]
    return ", ".join(every[:64]) + (f" and {len(every) - 64:,} more" if len(every) > 64 else "")


def bounded(line_blocks: Iterable[list[str]]) -> Iterator[list[str]]:
    """Refuses a line that has been cut, since what it lost would not show."""
    count = 0
    for block in line_blocks:
        if max(map(len, block), default=0) > LONGEST_LINE:
            number = count + [len(line) > LONGEST_LINE for line in block].index(True) + 1
            raise TelegramError(f"line {number}: is over the limit of {LONGEST_LINE:,} characters. Export again.")
        count += len(block)
        yield block


def _folded(name: str) -> str:
    return re.sub(r"[\s_]", "", name.lower())


def _without_unit(name: str) -> str:
    return re.sub(r"[(\[].?[va][)\]]$|(?<=\d)v$", "", _folded(name))


def _numbered(name: str) -> str:
    """Makers write one channel as 2, C2, CH2 and Channel 2."""
    found = re.fullmatch(r"(?:c|ch|chan|channel)?(\d+)", _without_unit(name))
    return found[1] if found else ""
