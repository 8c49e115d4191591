"""What a cell says, once the marks of typing, pasting and saving are taken off."""

import re
import unicodedata

FORMULA_STARTS = ("=", "+", "-", "@")

_INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_FOLD = {**dict.fromkeys(map(ord, _INVISIBLE)), **_FULL_WIDTH}
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*)"')


def unguard(text: str) -> str:
    """Takes off what keeps a spreadsheet from reinterpreting a CSV field: `="01"`, or the apostrophe of `'=x`."""
    if found := _TEXT_FORMULA.fullmatch(text):
        return found[1].replace('""', '"')
    if text.startswith("'") and text.lstrip("'").lstrip().startswith(FORMULA_STARTS):
        return text[1:]
    return text


def clean(text: str) -> str:
    """Returns the text with single ordinary spaces, composed accents and no invisible characters."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_FOLD))
    return " ".join(unguard(text.strip()).split())


def is_blank(cells: list[str]) -> bool:
    """Whether a row shows nothing."""
    text = "".join(cells).strip()
    return not text or (not text[0].isalnum() and not any(map(clean, cells)))
