"""Runs the shaper and the checker over batches: in C on several cores, or in Python where the C was not built.

A batch is telegrams of one format, end to end. Setting EUROBALISE_PURE_PYTHON forces the Python path.
"""

import os
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any

from eurobalise.coding.alphabet import WORDS
from eurobalise.formats import BY_SIZE, LONG, Format

_LEAST_PER_THREAD = 128  # fewer take less time than starting the thread


def _load() -> Any:
    if os.environ.get("EUROBALISE_PURE_PYTHON"):
        return None
    try:
        _native = import_module("eurobalise.coding._native")  # made by build_native.py
    except ImportError:
        return None
    _native.lib.eb_prepare_shaper(WORDS)
    _native.lib.eb_prepare_checker(WORDS)
    return _native


native = _load()


def cores() -> int:
    """Returns how many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def shape(batch: bytes, form: Format, jobs: int = 1) -> bytes:
    """Returns the first valid candidate of each telegram, or zeros where there is none."""
    if native:
        return _in_c(native.lib.eb_shape, batch, form, form.unshaped_bytes, form.shaped_bytes, jobs)
    return b"".join(next(candidates(one), bytes(form.shaped_bytes)) for one in split(batch, form.unshaped_bytes))


def check(batch: bytes, form: Format, jobs: int = 1) -> bytes:
    """Returns one verdict a telegram, as checker.verdict does."""
    if native:
        return _in_c(native.lib.eb_check, batch, form, form.shaped_bytes, 1, jobs)
    from eurobalise.coding.checker import verdict

    return bytes(map(verdict, split(batch, form.shaped_bytes)))


def deshape(batch: bytes, form: Format, jobs: int = 1) -> bytes:
    """Returns the user data of each telegram, without checking it."""
    if native:
        return _in_c(native.lib.eb_deshape, batch, form, form.shaped_bytes, form.unshaped_bytes, jobs)
    from eurobalise.coding.checker import user_data

    return b"".join(map(user_data, split(batch, form.shaped_bytes)))


def candidates(unshaped: bytes) -> Iterator[bytes]:
    """Yields every valid candidate of one telegram, in order."""
    if not native:
        from eurobalise.coding import shaper

        yield from shaper.candidates(unshaped)
        return
    form = BY_SIZE[len(unshaped)]
    shaped = bytearray(form.shaped_bytes)
    target, number = native.ffi.from_buffer("uint8_t[]", shaped), -1
    while (number := native.lib.eb_next_candidate(form is LONG, unshaped, number + 1, target)) >= 0:
        yield bytes(shaped)


def split(batch: bytes, size: int) -> list[bytes]:
    """Cuts a batch into its telegrams."""
    return [batch[start : start + size] for start in range(0, len(batch), size)]


def _in_c(function: Callable[..., None], batch: bytes, form: Format, size_in: int, size_out: int, jobs: int) -> bytes:
    count = len(batch) // size_in
    result = bytearray(count * size_out)
    source, target = native.ffi.from_buffer("uint8_t[]", batch), native.ffi.from_buffer("uint8_t[]", result)
    jobs = max(1, min(jobs, count // _LEAST_PER_THREAD))

    def run(job: int) -> None:  # cffi lets go of the interpreter lock during the call
        start, end = count * job // jobs, count * (job + 1) // jobs
        function(form is LONG, end - start, source + start * size_in, target + start * size_out)

    if jobs == 1:
        run(0)
    else:
        from threading import Thread

        threads = [Thread(target=run, args=(job,)) for job in range(1, jobs)]
        for thread in threads:
            thread.start()
        run(0)
        for thread in threads:
            thread.join()
    return bytes(result)
