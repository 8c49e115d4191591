"""Describes the C extension to cffi. setup.py names this file."""

import sys
from pathlib import Path

from cffi import FFI

FOLDER = "telegrams/eurobalise/coding/c"  # setuptools wants paths relative to setup.py

builder = FFI()
builder.cdef(Path(FOLDER, "coding.h").read_text(encoding="utf-8"))
builder.set_source(
    "eurobalise.coding._native",
    '#include <stddef.h>\n#include <stdint.h>\n#include "coding.h"',
    sources=[f"{FOLDER}/shaper.c", f"{FOLDER}/checker.c"],
    depends=[f"{FOLDER}/coding.h"],
    include_dirs=[FOLDER],
    extra_compile_args=[] if sys.platform == "win32" else ["-O3"],
    optional=True,  # without a compiler the install goes on, and the Python path is used
)
