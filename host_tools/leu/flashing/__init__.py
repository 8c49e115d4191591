"""Puts the firmware on a board: through MicroPython's prompt (`install`), or in one UF2 file (`uf2`)."""
