"""`make mutate`: makes each of some faults in a copy of the source, and sees whether a test fails.

The faults are ones that tests once missed, and a seeded sample. Arguments choose some by a part of their names.
A fault that changes nothing is named in harmless.toml, with the reason.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.mutation.mutants import ROOT, by_text, sample

SEED, COUNT = 1, 100
FIRMWARE, CHECKS = "firmware/leu_firmware/", "host_tools/leu/"
ONCE_MISSED = [
    ("a hold that does not run down", f"{FIRMWARE}scan/output.py", "state[_HOLDING] - elapsed", "state[_HOLDING]"),
    ("a fixed skew", f"{FIRMWARE}timing.py", "        self.scan = scan\n", "        self.scan, skew = scan, 50\n"),
    ("no dark phase in steady", f"{FIRMWARE}timing.py", "self.phase = max(lit_max, dark_max)", "self.phase = lit_max"),
    ("no allowance for rising", f"{FIRMWARE}scan/settle.py", "if rising & used else still", "if 0 else still"),
    ("no lag on the link", f"{FIRMWARE}scan/heard.py", "= lost, unheard, lag", "= lost, unheard, 0"),
    ("a source's fault not sent", f"{FIRMWARE}link.py", "if inputs[FAULT] & bit:", "if False:"),
    (
        "no authority's end in the ranking",
        f"{CHECKS}responses/supervision.py",
        " | {self.profile.end_m - 0.05, self.profile.end_m}",
        "",
    ),
    (
        "curves-cross on the second alone",
        f"{CHECKS}proof/ranking.py",
        "for other in others:",
        "for other in others[:1]:",
    ),
    (
        "the far dark phase not compared",
        f"{CHECKS}proof/look_ahead.py",
        '("lit_max_ms", "dark_max_ms")',
        '("lit_max_ms",)',
    ),
]

# The tests that are tried, quickest first, each with the seconds after which it is taken to hang. Only a fault of the
# sample may be caught by the recording alone.
RECORDING = ("tests/firmware/test_recorded.py", 90)
OF_FIRMWARE = [
    *((f"tests/firmware/test_{name}.py", 400) for name in ("inputs", "sequences", "log", "monitor", "look_ahead")),
    ("tests/search", 400),
]
OF_CHECKS = [("tests/host_tools/proof", 400), ("tests/host_tools/reports/test_stuck_inputs.py", 90)]


def fails(folder, tests, limit_s):
    paths = os.pathsep.join(str(folder / room) for room in ("firmware", "host_tools"))
    command = [sys.executable, "-B", "-m", "pytest", "-qx", "-p", "no:cacheprovider", tests]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "start_new_session": True}
    with subprocess.Popen(command, cwd=folder, env=os.environ | {"PYTHONPATH": paths}, **quiet) as process:
        try:
            return process.wait(limit_s) != 0
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return True


def catcher(mutant, suites):
    """Returns the first of the tests that fails with the mutant, or with none made, if one does."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for room in ("firmware", "host_tools", "board", "tests", "examples"):
            shutil.copytree(ROOT / room, folder / room, ignore=shutil.ignore_patterns("node_modules"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        if mutant:
            (folder / mutant.path).write_bytes(mutant.applied((folder / mutant.path).read_bytes()))
        return next((tests for tests, limit_s in suites if fails(folder, tests, limit_s)), None)


def main():
    harmless = tomllib.loads(Path(__file__).with_name("harmless.toml").read_text(encoding="utf-8"))
    listed = [by_text(*entry) for entry in ONCE_MISSED]
    mutants = [m for m in listed + sample(SEED, COUNT) if any(part in m.name for part in sys.argv[1:] or [""])]
    if not sys.argv[1:] and (tests := catcher(None, [RECORDING, *OF_FIRMWARE, *OF_CHECKS])):
        sys.exit(f"{tests} fails with no fault made. Mend that first.")

    def verdict(mutant):
        if mutant.name in harmless:
            return "harmless", harmless[mutant.name]
        suites = OF_CHECKS if mutant.path.startswith(CHECKS) else [RECORDING] * (mutant not in listed) + OF_FIRMWARE
        tests = catcher(mutant, suites)
        return ("caught", tests) if tests else ("MISSED", "add a test, or give the reason in harmless.toml")

    words = []
    with ThreadPoolExecutor(int(os.environ.get("JOBS", os.cpu_count()))) as pool:
        for mutant, (word, detail) in zip(mutants, pool.map(verdict, mutants), strict=True):
            print(f"{word}  {mutant.name}  [{detail}]", flush=True)
            words.append(word)
    print(", ".join(f"{words.count(word)} {word.lower()}" for word in ("caught", "harmless", "MISSED")))
    sys.exit("MISSED" in words)


if __name__ == "__main__":
    main()
