"""The released name of `eurobalise.text_lines`."""

from eurobalise.text_lines import LONGEST_LINE, blocks, numbered, opening

__all__ = ["LONGEST_LINE", "blocks", "numbered", "opening"]
