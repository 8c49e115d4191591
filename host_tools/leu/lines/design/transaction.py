"""Changing several files of a folder together: all of them, or none."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from leu.errors import LeuError


class Transaction:
    """New content waits in a hidden folder. Paths are relative to the folder that is changed."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder, self._scratch = folder, scratch
        self._moves: list[tuple[Path, Path]] = []

    def staged(self, name: str) -> Path:
        return self._scratch / "new" / name

    def stage(self, name: str, content: bytes) -> None:
        self.staged(name).parent.mkdir(parents=True, exist_ok=True)
        self.staged(name).write_bytes(content)

    def put(self, name: str) -> None:
        """Plans to replace a file or a folder by the staged one."""
        self.remove(name)
        self._moves.append((self.staged(name), self.folder / name))

    def remove(self, name: str, keep_as: Path | None = None) -> None:
        if os.path.lexists(self.folder / name):
            self._moves.append((self.folder / name, keep_as or self._scratch / "old" / name))

    def commit(self) -> None:
        done = []
        try:
            for source, target in self._moves:
                target.parent.mkdir(parents=True, exist_ok=True)
                os.replace(source, target)
                done.append((source, target))
        except BaseException:
            for source, target in reversed(done):
                os.replace(target, source)
            raise


@contextmanager
def changing(folder: Path) -> Iterator[Transaction]:
    """Commits when the block ends without an error."""
    made, scratch, stuck = not folder.exists(), None, False
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=folder))
        transaction = Transaction(folder, scratch)
        yield transaction
        try:
            transaction.commit()
        except BaseException:
            stuck = any(path.is_file() for path in (scratch / "old").rglob("*"))  # what could not be put back
            raise
        made = False
    except OSError as error:
        state = f"Its earlier files are in {scratch}" if stuck else "The design is as it was"
        raise LeuError(
            f"{error.filename or folder}: cannot be written ({error.strerror}). {state}. Close any program that holds "
            "it, or choose another place."
        ) from None
    finally:
        if scratch and not stuck:
            shutil.rmtree(scratch, ignore_errors=True)
        if made:
            with suppress(OSError):
                shutil.rmtree(folder)
