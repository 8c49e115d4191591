"""Eurobalise telegrams: the ETCS language (SUBSET-026) and its coding (SUBSET-036).

A telegram is a `str`. Functions take hex or base64 and return upper-case hex, left-aligned and padded with zero bits to
whole bytes. The names below are the whole public interface; each is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from eurobalise.errors import TelegramError, TooLong

_HOMES = {
    "coding": ("check", "deshape", "shape", "shape_all"),
    "language.decoding": ("decode", "decode_packets"),
    "language.differences": ("Difference", "diff"),
    "language.encoding": ("encode",),
    "language.group": ("check_group", "check_track"),
    "language.tables": ("packet_fields",),
    "language.telegram": ("DecodeError", "Packet", "Telegram"),
    "line.reading": ("Recording", "Switch", "Transmission", "read_line"),
    "line.samples": ("receive_samples",),
}

__all__ = [
    "DecodeError",
    "Difference",
    "Packet",
    "Recording",
    "Switch",
    "Telegram",
    "TelegramError",
    "TooLong",
    "Transmission",
    "check",
    "check_group",
    "check_track",
    "decode",
    "decode_packets",
    "deshape",
    "diff",
    "encode",
    "packet_fields",
    "read_line",
    "receive_samples",
    "shape",
    "shape_all",
]

if TYPE_CHECKING:
    from eurobalise.coding import check, deshape, shape, shape_all
    from eurobalise.language.decoding import decode, decode_packets
    from eurobalise.language.differences import Difference, diff
    from eurobalise.language.encoding import encode
    from eurobalise.language.group import check_group, check_track
    from eurobalise.language.tables import packet_fields
    from eurobalise.language.telegram import DecodeError, Packet, Telegram
    from eurobalise.line.reading import Recording, Switch, Transmission, read_line
    from eurobalise.line.samples import receive_samples
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"eurobalise.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'eurobalise' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
