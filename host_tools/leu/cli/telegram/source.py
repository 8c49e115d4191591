"""Where the telegram commands read from: a file, standard input, or the argument itself."""

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NoReturn

import click

from eurobalise import TelegramError
from eurobalise.files.lists import Entry
from eurobalise.files.telegram_files import read_telegrams
from eurobalise.notation import BASE64_LETTERS
from eurobalise.text_lines import blocks
from leu.cli.output import notice
from leu.errors import LeuError


class Source:
    """One input, and whether any of its lines has failed."""

    def __init__(self, argument: str, may_be_literal: bool = True) -> None:
        self.argument = argument
        self.is_literal = may_be_literal and not os.path.exists(argument) and _resembles_telegram(argument)
        self.name = "the argument" if self.is_literal else "standard input" if argument == "-" else argument
        self.failed = False

    @contextmanager
    def stream(self) -> Iterator[io.BufferedIOBase]:
        """Opens the bytes, and gives up on them at a TelegramError."""
        with ExitStack() as stack:
            if self.is_literal:
                stream: object = io.BytesIO(" ".join(self.argument.split()).encode(errors="replace"))
            else:
                stream = sys.stdin.buffer if self.argument == "-" else stack.enter_context(self._open())
            assert isinstance(stream, io.BufferedIOBase)
            try:
                yield stream
            except TelegramError as error:
                self.refuse(error)

    def blocks(self) -> Iterator[list[str]]:
        """Yields the lines, many at a time."""
        with self.stream() as stream:
            yield from blocks(stream)

    def entries(self, any_length: bool = False) -> Iterator[list[Entry]]:
        """Yields the telegrams, many at a time. With `any_length`, the caller judges an argument that is none."""
        if self.argument.lower().endswith(".toml"):
            self.refuse("is TOML, and holds no telegram yet. Make one with `leu telegram encode`.")
        batch = None
        with self.stream() as stream:
            for batch in read_telegrams(stream, self.argument):
                if self.is_literal and batch[0].problem and not any_length:
                    self.refuse_argument(batch[0].problem)
                yield batch
        if batch is None:
            self.refuse("holds no telegram. Put one on each line, in hex or base64.")

    def refuse_argument(self, problem: object) -> NoReturn:
        """Gives up on an argument that was taken for a telegram."""
        raise LeuError(f"the argument is no file, and as a telegram: {problem}")

    def is_file(self, path: Path) -> bool:
        """Tells whether this is read from `path`, by its name or through standard input."""
        try:
            own = os.fstat(sys.stdin.fileno()) if self.argument == "-" else os.stat(self.argument)
            return os.path.samestat(own, path.stat())
        except (OSError, ValueError):
            return False

    def place(self, line: int | None) -> str:
        """Names a line, or the whole input."""
        return self.name if self.is_literal or line is None else f"{self.name}, line {line}"

    def report(self, line: int | None, problem: object) -> None:
        """Tells of a bad line, after which the rest go on."""
        self.failed = True
        sys.stdout.flush()
        notice(f"error: {self.place(line)}: {problem}")

    def refuse(self, problem: object) -> NoReturn:
        """Gives up on the whole input."""
        raise LeuError(f"{self.name}{',' if str(problem).startswith('line ') else ':'} {problem}") from None

    def finish(self) -> None:
        """Ends the command, with status 1 if anything has failed."""
        click.get_current_context().exit(int(self.failed))

    def _open(self) -> io.BufferedReader:
        if os.path.isdir(self.argument):
            self.refuse("is a folder. Name a file.")
        try:
            return open(self.argument, "rb")
        except FileNotFoundError:
            self.refuse("no such file. Check the name and the folder.")
        except OSError as error:
            self.refuse(f"cannot be read ({error.strerror}). Close any program that holds it.")


def _resembles_telegram(argument: str) -> bool:
    """Tells a telegram, even one with a slip in it, from the name of a missing file."""
    text = "".join(argument.split())
    last = text.split(";")[:2][-1].rstrip("=")
    if len(last) in BASE64_LETTERS and re.fullmatch(r"[A-Za-z0-9+/]+", last):
        return True
    if re.fullmatch(r"(0[xX])?[0-9A-Fa-f]{4,}", text):  # as short as a packet
        return True
    return len(re.findall(r"[0-9A-Fa-fxX,:;-]", text)) > max(7, 0.95 * len(text))
