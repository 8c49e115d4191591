"""An LEU in a heap of a given size, for the test and the benchmark."""

import subprocess
from pathlib import Path

import mpy_cross

from leu.device.client import Leu
from leu.device.session import Session
from leu.images.format import pack_image
from leu.simulator.runtime import find_runtime, sim_script
from leu.verify import cases_for, run_cases
from tests.puppet import SCRIPTS
from tests.tables import install, largest


class _Wire:
    def __init__(self, process):
        self._process = process

    def write(self, data):
        print(data.hex(), file=self._process.stdin, flush=True)

    def read(self):
        return bytes.fromhex(self._process.stdout.readline())


def _compile(folder):
    firmware = Path(find_runtime().command(Path(), [])[-1])
    sources = {path.relative_to(firmware): path for path in firmware.glob("leu_firmware/**/*.py")}
    for name, path in (sources | {Path("virtual_board.py"): sim_script("virtual_board.py")}).items():
        compiled = folder / name.with_suffix(".mpy")
        compiled.parent.mkdir(parents=True, exist_ok=True)
        assert mpy_cross.run("-march=x64", "-s", name.name, "-o", str(compiled), str(path)).wait() == 0


def work_in(heap_kb, folder):
    """Boots the largest table, loads another with a key, and verifies it. Returns the results and the free bytes."""
    _compile(folder)
    arguments = [str(folder), install(largest(1), folder / "flash")]
    command = find_runtime().command(SCRIPTS / "small_heap.py", arguments, heap_kb)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        leu = Leu(Session(_Wire(process), "RIG", lambda: 0.0))
        assert leu.status().revision == 1 and leu.status().digest
        leu.set_key(bytes(range(32)))
        leu.load(pack_image(largest(2)))
        results = list(run_cases(leu, largest(2), cases_for(largest(2))[::8]))
        assert leu.log_records()
        return results, int(process.communicate()[0])
