"""Joins MicroPython, the firmware and a site into one file to drag onto a new board."""

import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from leu.errors import LeuError
from leu.files import read_bytes
from leu.flashing.boards import BoardFolder, Uf2Layout, board_for, downloads, with_models
from leu.flashing.bundle import firmware_files
from leu.flashing.uf2_blocks import BLOCK_SIZE, PAGE, pack_uf2, unpack_uf2
from leu.images.storage import initial_files

__all__ = ["board_of", "join_uf2"]

_MAX_SIZE = 16 << 20
_BANNER = re.compile(rb"MicroPython v(\d{1,3})\.(\d{1,3})(?:\.(\d{1,3}))?")
_MACHINE = re.compile(rb"; ([ -~]{1,60} with [!-~]{1,30})\0")  # as the prompt's greeting ends
_ABSOLUTE = 0xE48BFF57  # the family of the lone block that starts a file for the RP2350 (erratum RP2350-E10)
_LITTLEFS_2_0 = 0x00020000  # every MicroPython mounts this version


def board_of(micropython: Path, board: str | None = None) -> BoardFolder:
    """Returns the board that a UF2 file of MicroPython was built for, and refuses a version that will not do."""
    where = str(micropython)
    return _target(unpack_uf2(read_bytes(micropython, _MAX_SIZE), where), with_models(board), where)


def _target(families: dict[int, dict[int, bytes]], candidates: tuple[BoardFolder, ...], where: str) -> BoardFolder:
    program = b"".join(page for pages in families.values() for _, page in sorted(pages.items()))
    banner, machine = _BANNER.search(program), _MACHINE.search(program)
    if not banner:
        raise LeuError(f"{where}: is not a release of MicroPython. Get the one for your board:{downloads(candidates)}")
    target = board_for(machine[1].decode() if machine else "", candidates, where)
    target.require_micropython(tuple(int(part) for part in banner.groups() if part), where)
    return target


def join_uf2(micropython: Path, image: bytes | None, board: str | None = None) -> bytes:
    """Returns a UF2 file that boots into `image`, or into no table. `micropython` is a UF2 file of at most 16 MB.

    The board is the one that the file was built for, unless named. The result replaces all that a board held.
    """
    where = str(micropython)
    candidates, data = with_models(board), read_bytes(micropython, _MAX_SIZE)
    families = unpack_uf2(data, where)
    target = _target(families, candidates, where)
    lead = b""
    if next(iter(families)) == _ABSOLUTE and len(families[_ABSOLUTE]) == 1:
        lead = data[:BLOCK_SIZE]
        del families[_ABSOLUTE]
    layout = target.uf2
    if layout is None:
        raise LeuError(f"{where}: the board {target.name} takes no joined file. Install it with `leu flash`.")
    if set(families) != {layout.family}:
        raise LeuError(f"{where}: is for another chip than the {target.title}. Get {target.source}")
    pages = families[layout.family]
    if max(pages) >= layout.filesystem_address:
        raise LeuError(f"{where}: already holds files. Name MicroPython's own file: {target.source}")

    # The RP2040's boot ROM mislays its erases unless every sector is whole (erratum RP2040-E14).
    for sector in {address - address % layout.block_size for address in pages}:
        for address in range(sector, sector + layout.block_size, PAGE):
            pages.setdefault(address, b"\xff" * PAGE)
    files = {f"/{name}": content for name, content in firmware_files(target).items()}
    if image is not None:
        files |= {target.root + name: content for name, content in initial_files(image).items()}
    # Unused blocks go in too: littlefs could take what an earlier file system left in them for its own.
    volume = _littlefs(files, layout)
    pages |= {layout.filesystem_address + at: volume[at : at + PAGE] for at in range(0, len(volume), PAGE)}
    return lead + pack_uf2(pages, layout.family)


def _littlefs(files: Mapping[str, bytes], layout: Uf2Layout) -> bytes:
    from littlefs import LittleFS, LittleFSError, UserContext

    flash = UserContext(layout.block_size * layout.block_count)
    volume = LittleFS(
        flash,
        block_size=layout.block_size,
        block_count=layout.block_count,
        read_size=32,
        prog_size=layout.program_size,
        cache_size=min(layout.block_size, 4 * layout.program_size),  # as MicroPython has it
        disk_version=_LITTLEFS_2_0,
    )
    try:
        for name, content in files.items():
            volume.makedirs(str(PurePosixPath(name).parent), exist_ok=True)
            with volume.open(name, "wb") as file:
                file.write(content)
    except LittleFSError:
        raise LeuError("the firmware and the site do not fit the board's file system. Check board.toml.") from None
    volume.unmount()
    return bytes(flash.buffer)
