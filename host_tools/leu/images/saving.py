"""What a build leaves on disk: the image, and beside it the telegrams for programming the balises."""

import re
from collections.abc import Iterable
from pathlib import Path

from leu.errors import LeuError
from leu.files import guard_result, opening, read_bytes, unused_name, write_atomic
from leu.images.contents import Image
from leu.sites.model import Site
from leu_firmware.image_format import MAGIC

PAPERS = r"<title>.*: commissioning papers</title>"
_BUILT, _BALISES = r"\A(OLEU|UF2\n)", r"\A# open-leu balise telegrams"
_STATED = re.compile(
    r"# open-leu balise telegrams, format \d+: site (?P<site>.*), revision (?P<revision>\d+), "
    r"digest (?P<digest>[0-9a-f]{64})"
)
_MOST_UF2_BYTES = 64 << 20
_WINDOWS_DEVICES = re.compile(r"(CON|PRN|AUX|NUL|COM\d|LPT\d)(\.|$)", re.IGNORECASE)


def file_stem(site_id: str) -> str:
    """Returns a site's id as a name that every system takes for a plain file in the folder where it is put."""
    stem = re.sub(r"[^\w.-]|^[.-]", "_", site_id)
    return f"_{stem}" if _WINDOWS_DEVICES.match(stem) else stem


def balise_text(site: Site, image: Image, digest: str) -> str:
    """Returns the default and the fixed telegram of each group, as `leu telegram decode` reads them."""
    lines = [f"# open-leu balise telegrams, format 1: site {image.site}, revision {image.revision}, digest {digest}"]
    for output, built in zip(site.outputs, image.outputs, strict=True):
        group = output.group
        place = f"# Output {output.number}, group {group.nid_c}/{group.nid_bg}, balise"
        role = "(controlled): default telegram" if group.controlled else "(no LEU): fixed telegram with the response"
        lines += [
            f"{place} {group.controlled_position} of 2 {role}",
            built.default_telegram,
            f"{place} {3 - group.controlled_position} of 2: fixed telegram",
            built.fixed_telegram,
        ]
    return "\n".join(lines) + "\n"


def _beside(path: Path) -> Path:
    return path.with_name(f"{path.stem}.balises.txt")


def save_build(path: Path, content: bytes, balises: str) -> Path | None:
    """Writes both files, or leaves both as they were. Returns the second, of which a device or a pipe has none."""
    if path.exists() and not path.is_file():
        write_atomic(path, content)
        return None
    beside = _beside(path)
    before = beside.read_bytes() if beside.is_file() else None
    try:
        write_atomic(beside, balises)
    except LeuError as error:
        raise LeuError(f"{path} was not written. {error}") from None
    try:
        write_atomic(path, content)
    except BaseException:
        if before is None:
            beside.unlink()
        else:
            write_atomic(beside, before)
        raise
    return beside


def keep_others(path: Path, content: bytes, balises: str) -> list[tuple[Path, Path]]:
    """Copies aside what `save_build` would replace, unless this site's build left it. Returns each, with its copy.

    An image is known for a build's by the telegrams beside it, which state its digest. One that was pulled from an LEU
    has none, and may be the only copy.
    """
    beside = _beside(path)
    if path.exists() and not path.is_file():
        return []
    before, now = _stated(beside), _STATED.match(balises)
    own = bool(before and now and before["site"] == now["site"])
    held = read_bytes(path, _MOST_UF2_BYTES) if path.is_file() else b""
    kept = []
    if held and held != content and not (own and before and bytes.fromhex(before["digest"]) in _payload(held)):
        kept.append((path, unused_name(path)))
    if before and not own:
        kept.append((beside, unused_name(_beside(kept[0][1] if kept else path))))
    for source, copy in kept:
        write_atomic(copy, source.read_bytes())
    return kept


def keep_revision(path: Path, balises: str) -> Path | None:
    """Copies aside a build of another revision of the same site, which a rollback is verified against."""
    before, now = _stated(_beside(path)), _STATED.match(balises)
    if (
        not (path.is_file() and before and now)
        or before["site"] != now["site"]
        or before["revision"] == now["revision"]
    ):
        return None
    held = read_bytes(path, _MOST_UF2_BYTES)
    if bytes.fromhex(before["digest"]) not in _payload(held):  # not that build, so `keep_others` keeps it
        return None
    copy = path.with_stem(f"{path.stem}-revision-{before['revision']}")
    if not (copy.is_file() and read_bytes(copy, _MOST_UF2_BYTES) == held):
        copy = unused_name(copy)
        write_atomic(copy, held)
        write_atomic(unused_name(_beside(copy)), _beside(path).read_bytes())
    return copy


def _stated(beside: Path) -> re.Match[str] | None:
    return _STATED.match(opening(beside).encode("latin-1").decode(errors="replace"))


def _payload(data: bytes) -> bytes:
    """An image as it is, and a UF2 file without the framing of its blocks."""
    return b"".join(data[at + 32 : at + 288] for at in range(0, len(data), 512)) if data.startswith(b"UF2\n") else data


def guard_build(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Raises LeuError if either file of a build would replace anything but that of an earlier build."""
    guard_result(path, _BUILT, inputs)
    if path.is_file() and path.stat().st_size and MAGIC not in _payload(read_bytes(path, _MOST_UF2_BYTES)):
        raise LeuError(
            f"{path}: holds no LEU image, and would be lost. Name another file to write, or delete it first."
        )
    if path.is_file() or not path.exists():
        guard_result(_beside(path), _BALISES)


def refuse_overwriting(path: Path, site: Site, others: Iterable[Path] = ()) -> None:
    """Raises LeuError if `path` is a file that the result is made from, or anything but a build or its papers."""
    guard_result(path, f"{_BUILT}|{PAPERS}", (*site.files, *others))
