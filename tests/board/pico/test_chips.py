"""The chips' constants, against the values in the Pico SDK's hardware_regs. These need no MicroPython."""

import runpy
import sys
from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

from leu.flashing.boards import boards

FOLDER = Path(__file__).parents[3] / "board" / "pico"
NAMES = ("IO_BANK", "PADS", "WATCHDOG", "COUNTS_A_MS", "INTR", "CHAN_ABORT", "DMA_BUSY")
SDK = {
    "RP2040": (0x40014000, 0x4001C000, 0x40058000, 2000, 0x000000F0, 0x00000444, 0x01000000),
    "RP2350": (0x40028000, 0x40038000, 0x400D8000, 1000, 0x00000230, 0x00000464, 0x04000000),
}


@pytest.mark.parametrize(("name", "machine"), [(each.name, machine) for each in boards() for machine in each.machines])
def test_each_board_knows_itself_and_main_agrees(name, machine):
    memory = defaultdict(int)
    fakes = {module: mock.MagicMock() for module in ("machine", "micropython", "pico_board", "leu_firmware.unit")}
    fakes["machine"].mem32 = memory
    implementation = SimpleNamespace(**vars(sys.implementation), _machine=machine)
    with mock.patch.object(sys, "implementation", implementation), mock.patch.dict(sys.modules, fakes):
        chip, main = (runpy.run_path(str(FOLDER / file)) for file in ("pico_chip.py", "main.py"))
    assert tuple(chip[key] for key in NAMES) == SDK[machine[-6:]]
    assert (chip["NAME"], chip["RADIO"]) == (name, name.endswith("-w"))
    assert main["WATCHDOG"] == chip["WATCHDOG"] and memory[0x50000000 + chip["CHAN_ABORT"]] == 0xFFF
