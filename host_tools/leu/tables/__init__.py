"""The one reader and writer of users' tables: CSV, TSV and xlsx, however they were saved."""

from leu.tables.read import Row, SeveralTables, Sheet, read_table
from leu.tables.write import Cell, Worksheet, csv_text, write_csv, write_workbook, write_xlsx

__all__ = [
    "Cell",
    "Row",
    "SeveralTables",
    "Sheet",
    "Worksheet",
    "csv_text",
    "read_table",
    "write_csv",
    "write_workbook",
    "write_xlsx",
]
