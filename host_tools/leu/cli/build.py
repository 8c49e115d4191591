"""`leu build`."""

import os
from pathlib import Path

import click

from leu.cli.output import emit, json_option, notice, say
from leu.cli.progress import progress
from leu.errors import LeuError
from leu.images.build import build_image, refuse_errors
from leu.images.format import digest_of, pack_image
from leu.images.network import build_alone, cross_check
from leu.images.saving import balise_text, file_stem, guard_build, keep_others, keep_revision, save_build
from leu.proof import Finding
from leu.proof.run import BAD_INPUT, check_alone
from leu.sites.folders import find_sites, site_folder
from leu.sites.load import load_site


@click.command()
@click.argument("paths", metavar="SITE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("-o", "--output", metavar="PATH", help="The image to write; for several sites, the folder.")
@click.option("--uf2", metavar="MICROPYTHON.uf2", type=click.Path(path_type=Path), help="Write one file for a Pico.")
@click.option("--board", metavar="NAME", help="The board for --uf2, if MicroPython's file does not tell.")
@json_option
def command(paths: tuple[Path, ...], output: str | None, uf2: Path | None, board: str | None, as_json: bool) -> None:
    """Check SITE and build its image. The same site always gives the same bytes.

    The image is named after the site's id unless -o names it. Beside it, NAME.balises.txt holds the fixed and the
    default telegrams for programming the balises.

    SITE may be a folder of sites, which are also checked against each other. A site with an error gets no image.

    With --uf2, the result holds MicroPython, the firmware and the image, to copy onto a Pico's USB drive.
    """
    if board and not uf2:
        raise LeuError("--board counts only with --uf2. Add --uf2 MICROPYTHON.uf2, or leave it out.")
    folders = find_sites(paths)
    if folders == [site_folder(paths[0])]:
        _build_one(folders[0], output, uf2, board, as_json)
    elif uf2:
        raise LeuError(f"{paths[0]}: --uf2 makes the file for one board. Name one site's folder.")
    elif not output or Path(output).is_file() or Path(output).suffix.lower() in (".leu", ".uf2"):
        raise LeuError(f"{paths[0]}: a folder of sites builds into a folder. Give -o FOLDER, or name one site.")
    else:
        _build_network(folders, Path(output), as_json)


def _build_one(folder: Path, output: str | None, uf2: Path | None, board: str | None, as_json: bool) -> None:
    site = load_site(folder, notice)
    path = Path(output or ".")
    if path.is_dir() or (output or "").endswith(("/", os.sep)):
        path /= file_stem(site.id) + (".uf2" if uf2 else ".leu")
    if path.suffix.lower() == (".leu" if uf2 else ".uf2"):
        raise LeuError(f"{path}: an image is a .leu file, and --uf2 MICROPYTHON.uf2 makes a .uf2 file. Change one.")
    if uf2 and not site.has_leu:
        raise LeuError(f"{site.path}: has no LEU, so there is no board to make a file for. Leave out --uf2.")
    findings, unchecked = check_alone(site)
    refuse_errors(findings)
    guard_build(path, [*site.files, *filter(None, [uf2])])
    image = build_image(site)
    content = data = pack_image(image)
    if uf2:
        from leu.flashing.uf2 import board_of, join_uf2

        content, target = join_uf2(uf2, data, board), board_of(uf2, board)
        if target.notice:
            notice(f"notice: this file is for a {target.title}. {target.notice}")
    balises = balise_text(site, image, digest_of(data))
    if copy := keep_revision(path, balises):
        notice(f"notice: {path} held another revision, which is kept as {copy}.")
    beside = _save(path, content, balises)
    warnings = sum(not finding.accepted for finding in findings)
    if as_json:
        emit(_record(site.id, site.revision, data, path, beside, warnings))
    else:
        say(f"Built {path}: site {site.id}, revision {site.revision}, {len(content):,} bytes")
        say(f"Digest {digest_of(data)}")
        if beside:
            say(f"The fixed{' and default' * site.has_leu} telegrams for the balises are in {beside}")
    _mention_unchecked(unchecked)
    _mention(warnings)


def _build_network(folders: list[Path], target: Path, as_json: bool) -> None:
    sites = cross_check([build_alone(folder) for folder in progress(folders, len(folders), "Building sites")])
    paths = {site.folder: target / f"{file_stem(site.outline.id)}.leu" for site in sites if site.outline}
    for site in sites:
        if site.image:
            guard_build(paths[site.folder])
    for site in sites:
        for line in (*site.notices, *(f"error: {error.message}" for error in site.errors)):
            notice(line)
        if not site.outline:
            continue
        path = paths[site.folder]
        if site.image:
            beside = _save(path, site.image, site.balises)
            if as_json:
                emit(_record(site.outline.id, site.revision, site.image, path, beside, site.warnings))
            else:
                say(f"{digest_of(site.image)}  {path}")
        elif path.exists():
            notice(f"warning: {path} is from an earlier build, and may be out of date.")
    failed = sum(not site.image for site in sites)
    if not as_json:
        say(f"Built {len(sites) - failed:,} of {len(sites):,} site{'s' * (len(sites) != 1)} into {target}")
    _mention(sum(site.warnings for site in sites))
    if failed:
        raise SystemExit(2 if any(error.rule == BAD_INPUT for site in sites for error in site.errors) else 1)


def _save(path: Path, content: bytes, balises: str) -> Path | None:
    for source, copy in keep_others(path, content, balises):
        notice(f"notice: {source} was not from a build of this site, and is kept as {copy}.")
    return save_build(path, content, balises)


def _record(site: str, revision: int, data: bytes, path: Path, beside: Path | None, warnings: int) -> dict[str, object]:
    return {
        "site": site,
        "revision": revision,
        "digest": digest_of(data),
        "image": str(path),
        "balises": beside and str(beside),
        "warnings": warnings,
    }


def _mention_unchecked(links: list[Finding]) -> None:
    for link in links:
        if other := link.details.get("other_site"):
            what = f'the look-ahead link with site "{other}"'
        elif link.accepted:
            continue
        else:
            what = "the linking to group {nid_c}/{nid_bg}".format(**link.details)
        notice(f"notice: {what} is unchecked. Check or build both sites together.")


def _mention(warnings: int) -> None:
    if warnings:
        notice(f"notice: {warnings:,} warning{'s' * (warnings != 1)} not yet accepted. `leu check` gives the details.")
