"""The one reader and writer of users' tables: CSV, TSV and xlsx, however they were saved."""

from leu.tables.read import Row, Sheet, read_table
from leu.tables.write import Cell, Worksheet, write_csv, write_workbook, write_xlsx

__all__ = ["Cell", "Row", "Sheet", "Worksheet", "read_table", "write_csv", "write_workbook", "write_xlsx"]
