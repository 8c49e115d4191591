"""Simulated LEUs, each a process of its own."""

import json
import secrets
import socket
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from leu.device.levels import pattern_of
from leu.errors import LeuError
from leu.files import write_atomic
from leu.images.contents import Image
from leu.images.format import digest_of, read_image, unpack_image
from leu.images.storage import initial_files, keys_file
from leu.simulator.runtime import find_runtime, sim_script
from leu.sites.model import LOOK_AHEAD_INPUTS, State
from leu_firmware.events import NO_MASK
from leu_firmware.link import identity
from leu_firmware.storage_format import KEYS_FILE, SLOTS, STATE_FILE

_START_S = 20


@dataclass(frozen=True)
class Sending:
    """What an output has on its line."""

    output: int
    mask: int | None
    response: str
    telegram: str


class Simulator:
    """One running LEU. `port` is its serial port, and `image` the table that it last put in service."""

    def __init__(self, image: Image, flash: Path, port: str, control: socket.socket, linked: bool) -> None:
        self.image = image
        self.port = port
        self.linked = linked  # another LEU supplies the N inputs
        self.state: dict[str, str] = {}
        self._flash = flash
        self._control = control

    def set_inputs(self, state: State) -> None:
        """Changes what some lamps show. The N inputs can be set only where no link supplies them."""
        self.state.update({name: code for name, code in state.items() if not (self.linked and name[0] == "N")})
        drives_far = any(name in self.state for name in LOOK_AHEAD_INPUTS)
        numbers = (*pattern_of(self.state, self.image.timing), int(drives_far))
        self._control.sendall(" ".join(map(str, numbers)).encode() + b"\n")

    def changes(self) -> Iterator[tuple[Sending, ...]]:
        """Yields all outputs whenever one changes, until the LEU stops. There are none while the lines are silent."""
        known = None
        with suppress(OSError), self._control.makefile("rb") as lines:
            for line in lines:
                digest, outputs = json.loads(line) if line.endswith(b"\n") else (None, [])
                if digest and digest != known and not self._find_image(digest):
                    continue  # loaded over already
                known = digest or known
                yield tuple(
                    Sending(output.number, None if mask == NO_MASK else mask, output.response(rank), telegram.upper())
                    for output, (mask, rank, telegram) in zip(self.image.outputs, outputs, strict=False)
                )

    def _find_image(self, digest: str) -> bool:
        for slot in SLOTS:
            with suppress(LeuError):
                image, data = read_image(self._flash / slot)
                if digest_of(data) == digest:
                    self.image = image
                    return True
        return False

    def watch(self, report: Callable[[tuple[Sending, ...]], None], stopped: threading.Event) -> None:
        """Calls `report` with each change, from a thread, and sets `stopped` when the LEU stops."""

        def follow() -> None:
            try:
                for outputs in self.changes():
                    report(outputs)
            finally:
                stopped.set()

        threading.Thread(target=follow, daemon=True).start()


@contextmanager
def simulate(
    images: Sequence[bytes], *, jumper: bool = True, flash: Path | None = None, first_port: int = 0, empty: bool = False
) -> Iterator[list[Simulator]]:
    """Runs an LEU for each image, linked to each other on loopback.

    With `flash`, each keeps its files in a folder there, and an image serves only to start a new one.
    With `empty`, a new one has no table.
    """
    contents = [unpack_image(data) for data in images]
    names = [identity(image.site.encode()).hex() for image in contents]
    if len(set(names)) < len(names):
        raise LeuError("two of the sites have the same id. Give each its own in site.toml.")
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="leu-sim-", ignore_cleanup_errors=True)))
        with ExitStack() as held:
            ports = [_reserve(held, socket.SOCK_STREAM, first_port and first_port + at) for at in range(len(names))]
            routes = {name: _reserve(held, socket.SOCK_DGRAM, 0) for name in names if len(names) > 1}
            controls = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in names]
        link_key = secrets.token_bytes(32)
        simulators = []
        for data, image, name, port, listener in zip(images, contents, names, ports, controls, strict=True):
            folder = (flash or scratch) / name
            if not (folder / STATE_FILE).exists():
                files = {KEYS_FILE: keys_file(None, link_key if routes else None)} | (
                    {} if empty else initial_files(data)
                )
                for file, content in files.items():
                    write_atomic(folder / file, content)
            settings = {"root": str(folder), "port": port, "jumper": jumper, "routes": routes}
            settings |= {"link_port": routes.get(name, 0), "control_port": listener.getsockname()[1]}
            control = stack.enter_context(_running(settings, listener, scratch / f"{name}.txt"))
            linked = any(
                identity(source.site.encode()).hex() in routes or source.address.startswith("127.")
                for source in image.look_ahead.sources
            )
            simulators.append(Simulator(image, folder, f"socket://127.0.0.1:{port}", control, linked))
        yield simulators


def _reserve(held: ExitStack, kind: socket.SocketKind, port: int) -> int:
    """MicroPython cannot tell which port it was given, so the choice is made here."""
    try:
        if kind == socket.SOCK_STREAM:
            return int(held.enter_context(socket.create_server(("127.0.0.1", port))).getsockname()[1])
        endpoint = held.enter_context(socket.socket(socket.AF_INET, kind))
        endpoint.bind(("127.0.0.1", port))
        return int(endpoint.getsockname()[1])
    except (OSError, OverflowError):
        raise LeuError(f"TCP port {port} is not free. Choose another with --listen, or leave that out.") from None


@contextmanager
def _running(settings: dict[str, object], listener: socket.socket, messages: Path) -> Iterator[socket.socket]:
    command = find_runtime().command(sim_script("main.py"), [json.dumps(settings)], fast=True)
    with messages.open("wb") as file:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=file, stderr=file, start_new_session=True)
    try:
        with _accept(listener, process, messages) as control:
            try:
                yield control
            finally:
                with suppress(OSError):
                    control.shutdown(socket.SHUT_RDWR)
                with suppress(subprocess.TimeoutExpired):
                    process.wait(2)  # it writes its log first
    finally:
        process.kill()
        process.wait()


def _accept(listener: socket.socket, process: subprocess.Popen[bytes], messages: Path) -> socket.socket:
    listener.settimeout(0.1)
    for _ in range(10 * _START_S):
        with suppress(TimeoutError):
            control = listener.accept()[0]
            control.settimeout(None)
            return control
        if process.poll() is not None:
            break
    last = (messages.read_text(errors="replace").strip().splitlines() or ["no message"])[-1]
    raise LeuError(f"the simulator did not start ({last}). Try again, or set LEU_MICROPYTHON=none to use CPython.")
