"""Telling an earlier result, which may be replaced, from a register, which may not."""

import re
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path

from leu.assess.assessment import CHECKSUM, REMARKS, RESULT_SUFFIX, Guideline
from leu.assess.register import MAX_BYTES, MAX_ROWS
from leu.errors import LeuError
from leu.files import guard_result
from leu.tables import Row, read_table

_MAY_CHANGE_IN_SAVING = re.compile(r"\\[xu][0-9a-f]+|[\x00-\x20'\"=\ud800-\udfff\ufffe\uffff]")


def guard_results(path: Path, sources: Sequence[Path | None], guideline: Guideline | None) -> None:
    """Raises LeuError unless `path` is free, or holds this guideline's results. With None, any guideline's will do."""
    names = (*guideline.headings, *REMARKS) if guideline else REMARKS
    table = "".join(rf"(?=.*[,;]{name}({re.escape(RESULT_SUFFIX)})?[,;\n])" for name in names)
    report = rf"<h1>{guideline.title if guideline else '.*'}</h1>\n<p>Assessed by open-leu "
    guard_result(path, rf"\A{table}|{report}", sources)


def checksum(header: Sequence[str], row: Row, own: Iterable[int]) -> str:
    """A mark of a row's own cells, in any order. It starts with a letter, so that Excel leaves it alone."""
    cells = sorted(f"{header[at]}:{row.cells[at]}" for at in own if row.cells[at])
    text = _MAY_CHANGE_IN_SAVING.sub("", "|".join(cells))
    return f"c{zlib.crc32(text.encode()):08x}"


def refuse_edited(path: Path, guideline: Guideline) -> None:
    """A table of results can be edited and assessed again. Once it has been edited, it is somebody's register."""
    if not path.is_file() or not 0 < path.stat().st_size <= MAX_BYTES:
        return
    sheet = read_table(path, lambda cells: bool(guideline.results_in(cells)), MAX_BYTES, MAX_ROWS)
    added = guideline.results_in(sheet.header)
    own = [index for index, heading in enumerate(sheet.header) if heading not in added]
    verdict_at, mark_at = sheet.header.index(added[0]), sheet.header.index(added[-1])
    marked = added[-1].startswith(CHECKSUM)  # without that column, only a new row shows
    for row in sheet.rows:
        if not row.cells[verdict_at] or (marked and row.cells[mark_at] != checksum(sheet.header, row, own)):
            raise LeuError(
                f"{path}: row {row.number}: was edited after the results were written, and the edit would be lost. "
                "Name another file to write, or delete this one first."
            )
