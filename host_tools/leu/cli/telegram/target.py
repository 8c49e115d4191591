"""Where the telegram commands write: standard output, or a file that is replaced only at the end."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from leu.cli.telegram.source import Source
from leu.errors import LeuError
from leu.files import guard_result

# A list has no mark of ours, so an earlier result is one in which every line is just as we write it.
_SHAPED = "[0-9A-F]{256}|[0-9A-F]{86}|[A-Za-z0-9+/]{171}=|[A-Za-z0-9+/]{58}=="
_LINES = {
    "shaped": _SHAPED,
    "unshaped": "[0-9A-F]{208}|[0-9A-F]{54}",
    "verdict": r"(line \d+: )?(valid|breaks [-a-z, ]+)",
}
_CSV = r"deshaped;shaped;errorcode(;sb;esb)?|[0-9A-F]*;[A-Za-z0-9+/=]*;\d+(;\d+;\d+)?"
_JSON = r'\{"line": \d+, "unshaped": [^,]+, "shaped": .*\}'
_CUT = r"(?<=[\s\S]{12000}).*"  # the guard sees the start of a long file, which ends inside a line


def _earlier_result(column: str) -> str:
    forms = (f"(({_LINES[column]})\n)+", f"(?=deshaped)(({_CSV})\n)+", f"({_JSON}\n)+")
    return rf"\A(({'|'.join(forms)})({_CUT})?\Z|\.FILETYPE \w+\n\.KEYWORD open-leu\n)"


@contextmanager
def open_target(path: Path | None, column: str, source: Source, newline: str | None) -> Iterator[TextIO]:
    """Opens `path`, unless anything but an earlier list of that `column` would be lost."""
    if path is None:
        yield sys.stdout
        return
    if path.is_dir():
        raise LeuError(f"{path}: is a folder. Name a file to write.")
    guard_result(path, _earlier_result(column), [path] * source.is_file(path))
    target = os.path.realpath(path)
    if not os.path.isdir(os.path.dirname(target)):
        raise LeuError(f"{path}: there is no such folder. Make it, or choose another place.")
    is_device = path.exists() and not path.is_file()  # which must not be replaced
    scratch = path if is_device else Path(f"{target}.{os.getpid()}.tmp")
    try:
        with open(scratch, "w", encoding="ascii", newline=newline) as stream:
            yield stream
        if not is_device:
            os.replace(scratch, target)
    except OSError as error:
        raise LeuError(
            f"{path}: cannot be written ({error.strerror}). Close any program that holds it, or choose another place."
        ) from None
    finally:
        if not is_device:
            scratch.unlink(missing_ok=True)
