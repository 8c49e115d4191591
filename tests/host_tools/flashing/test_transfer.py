"""The code that replaces the firmware on a board, run by CPython on a folder that stands for the board's flash."""

import builtins
import io
import os
from contextlib import redirect_stdout, suppress
from itertools import count
from types import SimpleNamespace

import pytest

from leu.device.errors import PortError
from leu.errors import CheckFailed, LeuError
from leu.flashing import install
from leu.flashing.boards import choices
from leu.flashing.prompt import Prompt
from leu.flashing.transfer import replace_firmware

KEPT = {"leu/keys.bin": b"key", "leu/log0.bin": b"log", "leu/slot0.leu": b"table", "leu/state.bin": b"state"}


def release(name, *modules):
    files = {"main.py": name, "leu_firmware/unit.mpy": name * 2000} | dict.fromkeys(modules, name)
    return files | {"firmware.txt": "\n".join({each.split("/")[0] for each in files}).encode()}


OLD = release(b"old", "pico_board.mpy", "pico_gone.mpy", "leu_firmware/gone.mpy")
NEW = release(b"new", "pico_board.mpy", "pico_added.mpy", "leu_firmware/added.mpy")


class Transport:
    """As mpremote's. `fault(action)` is called before each change to the flash."""

    def __init__(self, fault=lambda action: None, **modules):
        def guarded(action):
            return lambda *arguments: (fault(action), action(*arguments))[1]

        changes = {name: guarded(getattr(os, name)) for name in ("mkdir", "remove", "rmdir")}
        modules["os"] = SimpleNamespace(
            chdir=lambda _: None, stat=os.stat, listdir=os.listdir, rename=guarded(os.replace), **changes
        )
        own = {"__import__": lambda name, *_: modules.get(name) or __import__(name), "open": guarded(open)}
        self.names = {"__builtins__": vars(builtins) | own}

    def exec_raw(self, code, timeout):
        with redirect_stdout(io.StringIO()) as printed:
            try:
                exec(code, self.names)
            except ConnectionError:
                raise
            except OSError as error:
                return b"", f"Traceback (most recent call last):\r\nOSError: {error.errno}\r\n".encode()
        return printed.getvalue().encode(), b""


@pytest.fixture
def flash(tmp_path, monkeypatch):
    """Makes a new flash that holds the files, and returns a function that lists it."""
    numbers = count()

    def flash(files):
        root = tmp_path / str(next(numbers))
        for name, content in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(content)
        monkeypatch.chdir(root)
        return lambda: {
            path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*.*") if path.is_file()
        }

    return flash


def replace(*fault):
    return replace_firmware(Prompt("COM3", Transport(*fault)), NEW, lambda done, total: None)


def test_an_update_removes_the_old_release_and_keeps_the_rest(flash):
    listing = flash(OLD | KEPT)
    assert replace() == [] and listing() == NEW | KEPT


def test_another_programs_files_are_moved_aside_where_they_would_run(flash):
    theirs = {"boot.py": b"1", "main.py": b"2", "pico_board.py": b"3"}
    listing = flash(theirs | {"notes.txt": b"4"})
    assert replace() == list(theirs)
    assert listing() == NEW | {f"{name}.old": content for name, content in theirs.items()} | {"notes.txt": b"4"}


def test_a_cut_at_any_step_never_mixes_releases_and_flashing_again_mends_it(flash):
    for last in count():
        listing, steps = flash(OLD | KEPT), count()

        def cut(_):
            if next(steps) >= last:  # noqa: B023
                raise ConnectionError

        with suppress(PortError):
            replace(cut)
            break
        files = {name: content for name, content in listing().items() if not name.startswith("firmware.new")}
        assert files in (OLD | KEPT, NEW | KEPT) or not any(name.startswith("leu_firmware") for name in files)
        assert replace() == [] and listing() == NEW | KEPT
    assert last > 20


def test_a_full_or_faulty_flash_leaves_the_old_firmware(flash):
    def full(action):
        if action is open and os.path.exists("firmware.new/main.py"):
            raise OSError(28, "full")

    def faulty(action):
        if os.path.exists("firmware.new/main.py") and action is open:
            with open("firmware.new/main.py", "wb") as file:
                file.write(b"nev")

    for fault, message in ((full, "flash is full"), (faulty, "main.py reads back wrong")):
        listing = flash(OLD | KEPT)
        with pytest.raises(CheckFailed, match=f"COM3: .*{message}"):
            replace(fault)
        assert listing() == OLD | KEPT


@pytest.mark.parametrize(
    ("name", "version", "machine", "message"),
    [
        ("micropython", (1, 24, 1), "Raspberry Pi Pico with RP2040", "has MicroPython 1.24.1, and the firmware needs"),
        ("micropython", (1, 15, 0), "", "has MicroPython 1.15.0, and the firmware needs"),
        ("micropython", (1, 26, 0), "ESP32 module with ESP32", "with ESP32. Use a supported board"),
        ("micropython", (1, 25, 0), "Raspberry Pi Pico 2 W with RP2350", "needs 1.26 .* get RPI_PICO2_W-2"),
        ("circuitpython", (9, 0, 0), "Raspberry Pi Pico with rp2040", "runs circuitpython, not MicroPython"),
    ],
)
def test_a_wrong_board_or_version_is_named(name, version, machine, message):
    system = SimpleNamespace(implementation=SimpleNamespace(name=name, version=(*version, ""), _machine=machine))
    with pytest.raises(LeuError, match=f"COM3: .*{message}"):
        install._identify(Prompt("COM3", Transport(sys=system)), choices(None))


def test_with_no_board_attached_it_says_how_to_start(monkeypatch):
    monkeypatch.setattr(install, "attached_boards", list)
    with pytest.raises(PortError, match="hold BOOTSEL"):
        install.flash()


def test_a_port_that_is_missing_or_says_nothing(leu, tmp_path):
    done = leu("flash", "--port", tmp_path / "absent")
    assert done.returncode == 2 and "no such port" in done.stderr
    done = leu("flash", tmp_path / "absent.leu", "--port", "loop://")
    assert done.returncode == 2 and "absent.leu: no such file" in done.stderr
