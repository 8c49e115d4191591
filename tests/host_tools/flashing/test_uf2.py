"""Joining, on a made-up MicroPython. The result is read back with this file's own reader."""

import shutil
import struct
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from littlefs import LittleFS, UserContext

from leu.errors import LeuError
from leu.flashing import boards
from leu.flashing.uf2 import board_of, join_uf2
from leu.flashing.uf2_blocks import pack_uf2, unpack_uf2
from leu.images.build import build_site
from leu.images.storage import initial_files

SITE = Path(__file__).parents[3] / "examples" / "turnout-12"
RP2040, FLASH, FILES = 0xE48BFF56, 0x10000000, 0x100A0000


def made_up(version="1.25.0", machine="Raspberry Pi Pico with RP2040", family=RP2040):
    program = (bytes(500) + f"MicroPython v{version} on 2025-04-15\0; {machine}\0".encode()).ljust(5120, b"\x5a")
    return b"".join(
        struct.pack("<8I", 0x0A324655, 0x9E5D5157, 0x2000, FLASH + 256 * n, 256, n, 20, family)
        + program[256 * n : 256 * n + 256].ljust(476, b"\0")
        + struct.pack("<I", 0x0AB16F30)
        for n in range(20)
    )


def flash_of(uf2, wanted=RP2040, flash_kb=2048):
    """Checks what the RP2040's boot ROM needs of each block, and returns the flash."""
    flash = bytearray(b"\xaa" * (flash_kb << 10))
    for number in range(len(uf2) // 512):
        block = uf2[512 * number : 512 * number + 512]
        *head, address, size, stated, count, family = struct.unpack_from("<8I", block)
        assert head == [0x0A324655, 0x9E5D5157, 0x2000] and block[508:] == struct.pack("<I", 0x0AB16F30)
        assert (size, stated, count, family) == (256, number, len(uf2) // 512, wanted)
        assert address // 256 % 16 == number % 16  # whole sectors
        flash[address - FLASH : address - FLASH + 256] = block[32:288]
    return flash


def files_of(flash, blocks=352):
    context = UserContext(blocks * 4096)
    context.buffer = flash[-4096 * blocks :]
    volume = LittleFS(context, mount=False, block_size=4096, block_count=blocks, prog_size=256)
    volume.mount()
    paths = [f"{root}/{name}".lstrip("/") for root, _, names in volume.walk("/") for name in names]
    return {path: volume.open(path, "rb").read() for path in paths}


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "micropython.uf2"
    path.write_bytes(made_up())
    return path


def test_the_file_holds_micropython_the_compiled_firmware_and_the_site(source):
    image = build_site(SITE)
    joined = join_uf2(source, image)
    flash = flash_of(joined)
    assert flash[:5120] == b"".join(made_up()[at + 32 : at + 288] for at in range(0, 20 * 512, 512))
    assert b"\xaa" * 256 not in flash[FILES - FLASH :]  # nothing of an earlier file system is left
    files = files_of(flash)
    assert all(files[f"leu/{name}"] == content for name, content in initial_files(image).items())
    assert files["leu_firmware/unit.mpy"][:2] == files["pico_lines.mpy"][:2] == b"M\x06"
    assert [name for name in files if name.endswith(".py")] == ["main.py"]
    assert join_uf2(source, image, "PICO") == joined
    assert "leu/state.bin" not in files_of(flash_of(join_uf2(source, None)))


@pytest.mark.parametrize(
    ("name", "machine", "family", "flash_kb", "files_kb"),
    [  # from each board's mpconfigboard files in MicroPython
        ("pico-w", "Raspberry Pi Pico W with RP2040", RP2040, 2048, 848),
        ("pico2", "Raspberry Pi Pico2 with RP2350", 0xE48BFF59, 4096, 3072),
        ("pico2-w", "Raspberry Pi Pico 2 W with RP2350", 0xE48BFF59, 4096, 2560),
    ],
)
def test_each_model_gets_its_own_file_system(leu, source, tmp_path, name, machine, family, flash_kb, files_kb):
    lead = struct.pack("<8I", 0x0A324655, 0x9E5D5157, 0xA000, 0x10FFFF00, 256, 0, 2, 0xE48BFF57)
    lead = (lead + b"\xef" * 476 + struct.pack("<I", 0x0AB16F30)) * (family != RP2040)
    source.write_bytes(lead + made_up("1.26.0", machine, family))
    done = leu("build", SITE, "--uf2", source, "-o", tmp_path / "site.uf2")
    assert done.returncode == 0 and ("untried" in done.stderr) == (name == "pico2")
    joined = (tmp_path / "site.uf2").read_bytes()
    assert joined.startswith(lead) and joined == join_uf2(source, build_site(SITE), name)
    assert board_of(source, "pico").name == name
    flash = flash_of(joined[len(lead) :], family, flash_kb)
    assert b"\xaa" * 256 not in flash[-1024 * files_kb :] and flash[-1024 * files_kb - 1] == 0xAA
    assert files_of(flash, files_kb // 4)["leu/slot0.leu"] == build_site(SITE)
    with pytest.raises(LeuError, match="Use a supported board"):
        board_of(source, "pico2" if name == "pico-w" else "pico-w")


def test_the_command_writes_it(leu, source, tmp_path):
    done = leu("build", SITE, "--uf2", source, "-o", tmp_path / "site.uf2")
    assert done.returncode == 0, done.stderr
    assert files_of(flash_of((tmp_path / "site.uf2").read_bytes()))["leu/slot0.leu"] == build_site(SITE)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is not a UF2 file"),
        (b"<html>" * 512, "is not a UF2 file"),
        (made_up()[:-100], "cut short in block 20"),
        (made_up()[:-512], "19 of its 20 blocks"),
        (made_up()[:1020] + bytes(4) + made_up()[1024:], "block 2 is damaged"),
        (made_up(version="X"), "not a release of MicroPython"),
        (made_up(version="1.22.2"), "has MicroPython 1.22.2, and the firmware needs 1.25 to"),
        (made_up(version="2.0.0"), "has MicroPython 2.0.0"),
        (made_up(machine="Raspberry Pi Pico2 with RP2350-RISCV"), "with RP2350-RISCV. Use a supported board"),
        (made_up(machine="Raspberry Pi Pico2 with RP2350", family=0xE48BFF59), "Pico 2, get RPI_PICO2-2"),
        (made_up(family=0xE48BFF59), "another chip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_file_gets_one_message(source, content, message):
    source.write_bytes(content)
    with pytest.raises(LeuError, match=message) as caught:
        join_uf2(source, None)
    assert str(caught.value).startswith(f"{source}: ")


def test_a_joined_file_and_an_unknown_board_are_refused(source):
    with pytest.raises(LeuError, match="no board named 'sim'. Choose from: pico"):
        join_uf2(source, None, "sim")
    source.write_bytes(join_uf2(source, None))
    with pytest.raises(LeuError, match="already holds files"):
        join_uf2(source, None)


def test_a_port_is_one_new_folder(source, tmp_path, monkeypatch):
    folder = tmp_path / "boards" / "other"
    shutil.copytree(boards.package_folder("leu_boards") / "pico", folder.with_name("pico"))
    folder.mkdir()
    (folder / "main.py").write_text("import other_board\n")
    (folder / "other_board.py").write_text("NAME = 'other'\n")
    manifest = (folder.with_name("pico") / "board.toml").read_text()
    (folder / "board.toml").write_text(
        manifest.replace("Raspberry Pi Pico with", "Other with").replace('"/leu/"', '"/data/"')
    )
    monkeypatch.setattr(boards, "package_folder", lambda _: folder.parent)
    monkeypatch.setattr(boards, "boards", boards.boards.__wrapped__)
    source.write_bytes(made_up(machine="Other with RP2040"))
    files = files_of(flash_of(join_uf2(source, build_site(SITE))))
    assert {"other_board.mpy", "data/slot0.leu"} <= set(files) and "pico_board.mpy" not in files

    (folder / "board.toml").write_text(manifest.replace("architecture", "arch"))
    with pytest.raises(LeuError, match="board.toml: lacks the key 'architecture'"):
        join_uf2(source, None)


@given(
    st.dictionaries(st.integers(0, 2**24 - 1), st.binary(min_size=4, max_size=4), min_size=1), st.integers(0, 2**32 - 1)
)
def test_pages_survive_packing(seeds, family):
    pages = {256 * number: 64 * seed for number, seed in seeds.items()}
    assert unpack_uf2(pack_uf2(pages, family), "file") == {family: pages}


@given(st.lists(st.tuples(st.integers(0, 19), st.integers(0, 35), st.integers(0, 255)), max_size=4), st.integers(0, 20))
def test_damage_raises_only_our_error(tmp_path_factory, damage, blocks):
    data = bytearray(made_up())
    for block, at, byte in damage:
        data[512 * block + at] = byte
    path = tmp_path_factory.getbasetemp() / "damaged.uf2"
    path.write_bytes(data[: 512 * blocks] if blocks < 5 else data)
    try:
        flash_of(join_uf2(path, None))
    except LeuError as error:
        assert str(error).startswith(str(path))
