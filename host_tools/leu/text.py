"""Users' text, made safe to show."""

import re

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plain(text: str) -> str:
    """Returns `text` with the characters that would steer a terminal made visible."""
    return _CONTROLS.sub(lambda found: ascii(found.group())[1:-1], text)
