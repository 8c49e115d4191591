import csv
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def registers():
    return Path(__file__).resolve().parents[3] / "examples" / "registers"


@pytest.fixture
def register(tmp_path):
    """Writes rows, given as dictionaries, to a CSV file."""

    def write(*rows, name="register.csv", **dialect):
        path = tmp_path / name
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)), **dialect)
            writer.writeheader()
            writer.writerows(rows)
        return path

    return write
