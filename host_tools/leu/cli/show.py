"""`leu show`."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import click

from leu.cli.output import emit, json_option, notice, say, say_table
from leu.errors import LeuError
from leu.images.build import inspect_image
from leu.images.contents import Image, ImageOutput
from leu.images.contents_text import input_name, reader_text, source_text, timing_rows, wiring_rows
from leu.images.format import digest_of
from leu.responses.meaning import read_meaning
from leu.responses.meaning_text import coding, describe, details, group_text, speed_steps
from leu.sites.model import CODE_WORDS
from leu.sites.response import Link, Target


@click.command()
@click.argument("path", metavar="IMAGE", type=click.Path(path_type=Path))
@click.option("--telegrams", "with_bits", is_flag=True, help="Also print each telegram in hex.")
@json_option
def command(path: Path, with_bits: bool, as_json: bool) -> None:
    """Print an image, or the image of a site folder, as a table.

    Every speed and distance is decoded from the telegrams themselves, so it is what a train will be told.
    """
    image, data = inspect_image(path, notice)
    try:
        records = list(_records(image, digest_of(data)))  # decodes everything before anything is printed
    except LeuError as error:
        raise LeuError(f"{path}: {error} Make the image again with `leu build`.") from None
    if as_json:
        for record in records:
            emit(record)
        return
    _say_site(image, digest_of(data))
    for output in image.outputs:
        _say_output(output, with_bits)


def _say_site(image: Image, digest: str) -> None:
    say(f"Site {image.site}, revision {image.revision}")
    if image.description:
        say(" ".join(image.description.split()))
    say(f"Digest {digest}\n")
    if not image.has_leu:
        say("It has no LEU: its telegrams are programmed into the balises.")
        return
    for name, value in timing_rows(image.timing) + wiring_rows(image.wiring):
        say(f"{name:34}{value}")
    link = image.look_ahead
    if link.sources or link.readers:
        say(f"\nLook-ahead: address {link.address}, netmask {link.netmask}, gateway {link.gateway}, port {link.port}")
        for line in (*map(source_text, link.sources), *map(reader_text, link.readers)):
            say(f"  {line}")


def _say_output(output: ImageOutput, with_bits: bool) -> None:
    fallback, telegram = next(iter(output.telegrams.items()))
    say(f"\nOutput {output.number}: {group_text(read_meaning(telegram))}\n")
    titled = [(f"{rank}. {name}", telegram) for rank, (name, telegram) in enumerate(output.telegrams.items(), 1)]
    if output.controlled:
        _say_masks(output, fallback)
        say("\nResponses, from the most restrictive to the least. Distances are from the balise group.")
        titled += [
            ("Default telegram, which the controlled balise sends when the LEU is silent", output.default_telegram)
        ]
    else:
        say("Its one response. Distances are from the balise group.")
    titled += [("Fixed telegram, for the other balise", output.fixed_telegram)]
    for title, telegram in titled:
        meaning = read_meaning(telegram)
        say(f"\n{title}")
        parts = {**details(meaning), "Coding": coding(meaning), **({"Telegram": telegram} if with_bits else {})}
        for name, text in parts.items():
            say(f"   {name:11}{text}")


def _say_masks(output: ImageOutput, fallback: str) -> None:
    say_table(
        ["Mask", "Aspect", *(input_name(name, output.labels) for name in output.labels), "Response"],
        [[mask.number, mask.aspect, *map(mask.codes.get, output.labels), mask.response] for mask in output.masks],
    )
    key = ", ".join(f"{code} {word}" for code, word in CODE_WORDS.items())
    say(f'\n{key}. A state that matches no mask sends "{fallback}".')


def _records(image: Image, digest: str) -> Iterator[dict[str, object]]:
    yield {
        "kind": "site",
        "site": image.site,
        "revision": image.revision,
        "description": image.description,
        "digest": digest,
        "timing": asdict(image.timing),
        "wiring": asdict(image.wiring),
        "look_ahead": asdict(image.look_ahead),
    }
    for output in image.outputs:
        place = {"output": output.number}
        yield {"kind": "output", **place, "inputs": dict(output.labels), "controlled": output.controlled}
        for mask in output.masks:
            row = {"mask": mask.number, "aspect": mask.aspect, "codes": dict(mask.codes), "response": mask.response}
            yield {"kind": "mask", **place, **row, "telegram": output.telegrams[mask.response]}
        for name, telegram in output.telegrams.items():
            yield {"kind": "response", **place, "response": name, **_decoded(telegram)}
        yield {"kind": "default", **place, **_decoded(output.default_telegram)}
        yield {"kind": "fixed", **place, **_decoded(output.fixed_telegram)}


def _decoded(telegram: str) -> dict[str, object]:
    meaning = read_meaning(telegram)
    return {
        "telegram": telegram,
        "summary": describe(telegram),
        "header": dict(meaning.header),
        "packets": [nid for nid, _ in meaning.packets],
        "trip": meaning.trip,
        "authority_m": meaning.authority_m,
        "end_speed_kmh": meaning.end_kmh,
        "release_speed_kmh": meaning.release_kmh,
        "overrun_m": meaning.overrun_m,
        "level_1_at_m": meaning.level_1_at_m,
        "speeds": [_stated(step) for step in speed_steps(meaning)],
        "gradients": [asdict(step) for step in meaning.gradients],
        "linking": [_stated(link) for link in meaning.linking],
    }


def _stated(entry: Target | Link) -> dict[str, object]:
    """As in `site.toml`, where a key that does not apply is left out."""
    return {key: value for key, value in asdict(entry).items() if value is not None and value is not False}
