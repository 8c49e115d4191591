"""From bits to fields. An odd or spare value gets a note, and decoding goes on."""

from collections.abc import Iterable

from eurobalise import coding
from eurobalise.errors import TelegramError
from eurobalise.formats import BY_SIZE, LONG, SHORT, is_shaped, to_bytes, to_number
from eurobalise.language.packets import END
from eurobalise.language.reader import Reader
from eurobalise.language.telegram import DecodeError, Telegram
from eurobalise.language.versions import ALL, spell
from eurobalise.notation import bit_strings, parse, to_hex

DEFAULT_M_VERSION = 0x20


def decode(telegram: str) -> Telegram:
    """Decodes a shaped or an unshaped telegram, or hex or bits that hold a header and end at packet 255."""
    try:
        data = parse(telegram)
    except TelegramError:
        if isinstance(telegram, str) and (found := _unfilled(telegram)):
            return found
        raise
    if not telegram.strip("01") and (found := _unfilled(telegram)):  # as many bits as a telegram has hex digits
        return found
    return decode_user_data(*coding.receive(data)) if is_shaped(data) else decode_user_data(data)


def decode_user_data(data: bytes, breaks: Iterable[str] = ()) -> Telegram:
    """Decodes what a receiver has read. `breaks` are the conditions that its shaping broke."""
    size = BY_SIZE[len(data)].user_bits
    reader = Reader(to_number(data, size), size)
    reader.notes += [f"the shaping breaks {name}." for name in breaks]
    try:
        reader.read_telegram()
    except TelegramError as error:
        version = reader.header[1][1]
        known = "" if version in ALL else ", which is unknown"
        raise DecodeError(
            f"{error} Check that the packets are of the header's system version, {spell(version)}{known}.",
            reader.result(to_hex(data)),
        ) from None
    if ~reader.number & ((1 << (size - reader.bit)) - 1):
        reader.notes.append(f"the unused bits, from bit {reader.bit} on, are not all ones.")
    return reader.result(to_hex(data))


def decode_packets(text: str, m_version: int = DEFAULT_M_VERSION) -> Telegram:
    """Decodes hex or bits that hold one packet or several, and no header. The result has no `header` or `unshaped`."""
    if m_version not in ALL:
        raise TelegramError(f"m_version is {m_version!r:.20}. Give a known raw M_VERSION, such as 32 for version 2.0.")
    errors = []
    for bits in bit_strings(text):
        reader = Reader(int(bits, 2), len(bits))
        try:
            while reader.read_packet(m_version) != END and not _is_padding(bits[reader.bit :]):
                pass
            if not _is_filling(bits[reader.bit :]):
                raise TelegramError(f"{reader.place}: other bits follow it.")
        except TelegramError as error:
            errors.append(
                DecodeError(f"{error} Check the copy, and that it is of version {spell(m_version)}.", reader.result(""))
            )
        else:
            return reader.result("")
    raise errors[0] if errors else TelegramError("a packet is hex digits or bits, at most 1,024 bits. Correct it.")


def _unfilled(text: str) -> Telegram | None:
    """A length that is no telegram's may be a slip, so the header must be a balise's and nothing may be left over."""
    for bits in bit_strings(text):
        reader = Reader(int(bits, 2), len(bits))
        try:
            reader.read_telegram()
        except TelegramError:
            continue
        up_link, version, loop = (cell[1] for cell in reader.header[:3])
        form = SHORT if len(bits) == SHORT.user_bits else LONG
        if up_link and version in ALL and not loop and reader.bit <= form.user_bits and _is_filling(bits[reader.bit :]):
            reader.notes.append(f"{len(bits)} bits are no whole telegram; the rest are taken as ones.")
            filled = bits[: reader.bit].ljust(form.user_bits, "1")
            return reader.result(to_hex(to_bytes(int(filled, 2), form.user_bits)))
    return None


def _is_padding(bits: str) -> bool:
    return len(bits) < 8 and len(set(bits)) < 2


def _is_filling(bits: str) -> bool:
    """Ones, and then at most the zeros that complete a byte."""
    return _is_padding(bits.lstrip("1"))
