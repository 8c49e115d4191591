"""How an input is drawn. Only its label tells what it is, so a label that names no known lamp gets a plain square."""

import re

# The abbreviations of section 4 of the circuit standard, and the same in words. The first that fits is taken.
_KINDS = (
    ("contact", r"\w*(HR|DR)|RELAY|CONTACT|TSM|EBI"),
    ("red", r"R|RED|MK|MARKER"),
    ("yellow", r"Y|YELLOW|BOL|SHUNT"),
    ("green", r"G|GREEN|LSP"),
    ("white", r"JP|SRI|D\d|WHITE|REPEATER"),
)


def lamp_kind(label: str) -> str:
    """Returns `red`, `yellow`, `green`, `white` or `contact`."""
    words = re.findall(r"\w+", label.upper())
    return next((kind for kind, pattern in _KINDS if any(re.fullmatch(pattern, word) for word in words)), "contact")
