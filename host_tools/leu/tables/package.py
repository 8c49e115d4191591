"""Opening a workbook without reading its cells.

`openpyxl.load_workbook` reads every shared string, and the whole of any sheet that does not state its size. That takes
seconds on a workbook which is then refused, so this takes the same steps and leaves those two for later.
"""

import io
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._read_only import ReadOnlyWorksheet
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

_ITEM, _RUN, _TEXT = (f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("si", "r", "t"))


class _Worksheet(ReadOnlyWorksheet):
    def _get_size(self) -> None:
        """The size is left unknown, since some programs record too small a one."""


class _Strings:
    """The shared strings, read as far as they are asked for."""

    def __init__(self, reader: Any) -> None:
        self._read: list[str] = []
        self._rest = self._parse(reader)

    def __getitem__(self, index: int) -> str:
        while index >= len(self._read):
            self._read.append(next(self._rest))
        return self._read[index]

    @staticmethod
    def _parse(reader: Any) -> Iterator[str]:
        with reader.archive.open(reader.package.find(SHARED_STRINGS).PartName[1:]) as source:
            for _, node in iterparse(source):
                if node.tag == _ITEM:
                    runs = (part.findtext(_TEXT, "") for part in (node, *node.findall(_RUN)))
                    yield "".join(runs).replace("x005F_", "")
                    node.clear()


def open_worksheets(data: bytes, *, data_only: bool) -> dict[str, Any]:
    """The worksheets that are not hidden, by their names. `data_only` gives a formula's value, and not its text."""
    reader: Any = ExcelReader(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    strings: Any = _Strings(reader)
    return {
        sheet.name: _Worksheet(reader.wb, sheet.name, link.target, strings)
        for sheet, link in reader.parser.find_sheets()
        if sheet.state == "visible" and link.target in reader.valid_files and "chartsheet" not in link.Type
    }


def hidden_titles(data: bytes) -> list[str]:
    reader: Any = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    return [sheet.name for sheet, _ in reader.parser.find_sheets() if sheet.state != "visible"]
