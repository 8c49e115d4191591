"""Telegrams as text: read as people and tools write them, written as upper-case hex."""

import binascii
import re

from eurobalise.errors import TelegramError
from eurobalise.formats import BY_SIZE, is_shaped, to_bytes

BASE64_LETTERS = (36, 58, 139, 171)  # without padding
_SIZES = "A telegram has 208 (long) or 54 (short) hex digits unshaped, and 256 or 86 shaped."
_BITS = (830, 210, 1023, 341, 832, 216, 1024, 344)  # as they are, and padded to whole bytes
_PADDING = {104: 0xFC, 27: 0xC0, 128: 0xFE, 43: 0xF8}  # the bits of the last byte that count


def to_hex(data: bytes) -> str:
    """Returns a telegram in the form that every interface uses."""
    return data.hex().upper()


def to_base64(data: bytes) -> str:
    """Returns a telegram as base64."""
    return binascii.b2a_base64(data, newline=False).decode()


def parse(text: str) -> bytes:
    """Reads hex, base64 or bits, shaped or unshaped. The padding after the last bit is cleared."""
    try:
        data = bytes.fromhex(text)
    except TypeError:
        raise TelegramError(
            f"a telegram is text, not {type(text).__name__}. Give it in hex, as bytes.hex() does."
        ) from None
    except ValueError:
        data = _from_bits(text) or _parse_loosely(text)
    if len(data) not in BY_SIZE:
        data = _from_bits(text) or data
    if len(data) not in BY_SIZE:
        raise TelegramError(f"{2 * len(data)} hex digits are not a telegram. {_SIZES}")
    last = data[-1] & _PADDING[len(data)]
    return data if last == data[-1] else data[:-1] + bytes([last])


def parse_shaped(text: str) -> bytes:
    """Reads a telegram that must be shaped."""
    data = parse(text)
    if not is_shaped(data):
        raise TelegramError("the telegram is not shaped. Give 256 or 86 hex digits, or shape it first.")
    return data


def parse_unshaped(text: str) -> bytes:
    """Reads a telegram that must be unshaped."""
    data = parse(text)
    if is_shaped(data):
        raise TelegramError("the telegram is shaped already. Give its user data: 208 or 54 hex digits.")
    return data


def bit_strings(text: str) -> list[str]:
    """Returns each way to read text of any length as bits: as binary digits, and as hex."""
    digits = _digits(text)
    readings = re.findall(r"\A(?:0b)?([01]+)\Z", digits)
    if re.fullmatch(r"[0-9A-Fa-f]{1,256}", digits):
        readings.append(f"{int(digits, 16):0{4 * len(digits)}b}")
    return [bits for bits in readings if len(bits) <= 1024]


def _from_bits(text: str) -> bytes | None:
    bits = "".join(text.split()).removeprefix("0b")
    return to_bytes(int(bits, 2), len(bits)) if len(bits) in _BITS and not bits.strip("01") else None


def _digits(text: str) -> str:
    digits = "".join(re.sub(r"(?:^|(?<=[\s,]))0[xX]|,", " ", text).split())
    return digits.replace(digits[2], "") if re.fullmatch(r"[0-9A-Fa-f]{2}([:-][0-9A-Fa-f]{2})+", digits) else digits


def _parse_loosely(text: str) -> bytes:
    digits = _digits(text)
    stray = re.search(r"[^0-9A-Fa-f]", digits)
    if not stray:
        if len(digits) % 2 and len(digits) != 53:
            raise TelegramError(f"{len(digits)} hex digits are not a telegram. {_SIZES}")
        return bytes.fromhex(digits + "0" * (len(digits) % 2))
    letters = text.strip().rstrip("=")  # with spaces inside, a title could pass for base64
    # Hex with a slip in it can have the length of base64, and must not be read as another telegram.
    mostly_hex = len(re.findall(r"[^0-9A-Fa-f]", digits)) <= 2 and not digits.endswith("=")
    if len(letters) in BASE64_LETTERS and re.fullmatch(r"[A-Za-z0-9+/]+", letters) and not mostly_hex:
        return binascii.a2b_base64(letters + "=" * (-len(letters) % 4))
    if re.fullmatch(r"\d[.,]\d+E\+\d+", text.strip()):
        raise TelegramError(f"{text.strip()} is a number that a spreadsheet has rounded. Format the column as text.")
    if mostly_hex and len(digits) > 20:
        raise TelegramError(f"{stray.group()!r} (digit {stray.start() + 1}) is not a hex digit. Correct it.")
    raise TelegramError(
        f"{text.strip()[:24]!r}{'...' * (len(text.strip()) > 24)} is a telegram in neither hex nor base64. "
        "Correct it, or start the line with #."
    )
