"""Reading and writing users' files: bounded, in any common encoding, and never half-written."""

import codecs
import os
import re
import stat
import warnings
from collections.abc import Iterable
from itertools import chain, count
from pathlib import Path

from leu.errors import LeuError

RECORD_MARK = "open-leu verification record"
"""A file with these words in its first 1,000 bytes is never replaced."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """Returns the content of a file of at most `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise LeuError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        if path.is_dir():
            raise LeuError(f"{path}: is a folder. Name a file.") from None
        raise LeuError(f"{path}: cannot be read ({error.strerror}). Close any program that holds it.") from None
    if len(data) > limit:
        raise LeuError(f"{path}: is larger than the limit of {limit // 1024:,} KB. Check that it is the right file.")
    return data


def decode_text(data: bytes, path: Path) -> str:
    """Decodes by the byte-order mark; without one, as UTF-16, UTF-8 or Windows-1252. Lines end in LF."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:200]:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(attempt)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise LeuError(f"{path}: is not text in a known encoding. Save it as UTF-8.")


def read_text(path: Path, limit: int) -> str:
    """Returns the text of a file of at most `limit` bytes, however it was saved."""
    return decode_text(read_bytes(path, limit), path)


def write_atomic(path: Path, content: bytes | str, mode: int = 0o666) -> None:
    """Replaces `path` whole, or leaves it as it was. Text is written as UTF-8."""
    data = content.encode() if isinstance(content, str) else content
    if path.is_dir():
        raise LeuError(f"{path}: is a folder. Name a file to write.")
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(data)
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = target.with_name(f".{target.name}.{os.getpid()}.tmp")
        try:
            with open(scratch, "wb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                file.write(data)
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise LeuError(
            f"{path}: cannot be written ({error.strerror}). Close any program that holds it, or choose another place."
        ) from None


def guard_result(path: Path | None, own: str | None, inputs: Iterable[Path | None] = ()) -> None:
    """Raises LeuError unless a result can be written at `path` with nothing lost but an earlier one of its kind.

    `own` is a regular expression that is found in the `opening` of such a result, and in no file that a user wrote.
    It is None for a record, which replaces nothing. `inputs` are the files that the result is made from.
    A new or empty file, a device and a pipe always pass.
    """
    if path is None or not os.path.isfile(path):
        return
    if any(source and os.path.exists(source) and path.samefile(source) for source in inputs):
        raise LeuError(f"{path}: is one of the inputs, and would be lost. Name another file to write.")
    refuse_replacing(path)
    if not path.stat().st_mode & stat.S_IWUSR:
        raise LeuError(f"{path}: is read-only, and would be lost. Name another file to write.")
    if path.stat().st_size and not (own and re.search(own, opening(path))):
        what = "is not an earlier result of this command" if own else "already exists"
        raise LeuError(f"{path}: {what}, and would be lost. Name another file to write, or delete it first.")


def refuse_replacing(*paths: Path | None) -> None:
    """Raises LeuError if a result would replace a key, a record or a part of a site, which may be the only copy."""
    for path in paths:
        if path is None or not os.path.isfile(path):
            continue
        settings, start = path.with_name("site.toml"), _start_of(path, 1000)
        if start.startswith(b"open-leu key"):
            raise LeuError(f"{path}: is a key, and would be lost. Name another file to write.")
        if RECORD_MARK.encode() in start:
            raise LeuError(f"{path}: is the record of an earlier test, and would be lost. Name another file to write.")
        if path.suffix.lower() in (".toml", ".csv", ".xlsx") and settings.is_file():
            named = re.search(rf"""table\s*=\s*["']{re.escape(path.stem)}\.""".encode(), _start_of(settings, 1 << 19))
            if named or path.stem.lower() in ("site", "masks"):
                raise LeuError(f"{path}: is part of a site, and would be lost. Name another file to write.")


def unused_name(path: Path) -> Path:
    """Returns `path`, or if that is taken the first free name like `log-2.csv`."""
    names = chain([path], (path.with_stem(f"{path.stem}-{number}") for number in count(2)))
    return next(name for name in names if not os.path.lexists(name))


def opening(path: Path) -> str:
    """Returns the first 16 KB of a file as text, in which ASCII reads the same however it was saved.

    Lines end in LF, and zero bytes are left out. Of a workbook it returns the first row of each sheet that is not
    hidden, with commas between the cells.
    """
    start = _start_of(path, 1 << 14)
    if start.startswith(b"PK\3\4"):
        return _first_rows(path)
    return start.decode("latin-1").replace("\r\n", "\n")


def _first_rows(path: Path) -> str:
    import openpyxl

    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sheets = openpyxl.load_workbook(file, read_only=True).worksheets
            rows = [next(s.iter_rows(max_row=1, values_only=True), ()) for s in sheets if s.sheet_state == "visible"]
            return "".join(",".join(str(cell or "") for cell in row) + "\n" for row in rows)
    except Exception:  # openpyxl has no error of its own, and whatever it cannot read is not a result of ours
        return ""


def _start_of(path: Path, size: int) -> bytes:
    """The first bytes, such that ASCII reads the same in any encoding."""
    try:
        with path.open("rb") as file:
            return file.read(size).translate(None, b"\0").lstrip(b"\xef\xbb\xbf\xff\xfe")
    except OSError:
        return b""
