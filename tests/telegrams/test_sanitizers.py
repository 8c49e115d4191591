import os
import shutil
import subprocess
from pathlib import Path

import pytest

import eurobalise
from eurobalise.coding.alphabet import WORDS

SOURCES = Path(eurobalise.__file__).parent / "coding" / "c"
FLAGS = ["-std=c99", "-O1", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]


def test_the_c_runs_clean_under_the_address_and_undefined_behaviour_sanitizers(tmp_path):
    compiler = shutil.which("cc")
    program, probe = tmp_path / "driver", tmp_path / "probe.c"
    probe.write_text("int main(void) { return 0; }\n")
    if not compiler or subprocess.run([compiler, *FLAGS, probe, "-o", program], capture_output=True).returncode:
        pytest.skip("no C compiler with sanitizers")
    driver = Path(__file__).with_name("sanitizer_driver.c")
    subprocess.run(
        [compiler, *FLAGS, *WARNINGS, f"-I{SOURCES}", driver, *SOURCES.glob("*.c"), "-o", program], check=True
    )
    environment = os.environ | {"ASAN_OPTIONS": "detect_leaks=0"}  # needs ptrace, and the library allocates nothing
    done = subprocess.run([program], input=" ".join(map(str, WORDS)), capture_output=True, text=True, env=environment)
    assert (done.returncode, done.stderr, done.stdout) == (0, "", "4000\n")
