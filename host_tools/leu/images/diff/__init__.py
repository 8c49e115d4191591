"""What differs between two images, in words. Speeds and distances are read from the telegrams themselves."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import zip_longest

from leu.images.contents import Image, ImageOutput
from leu.images.contents_text import reader_text, source_text, wiring_rows
from leu.images.diff.change import Change, changes_from
from leu.images.diff.masks import input_changes, mask_changes
from leu.images.diff.telegrams import response_changes, response_names
from leu.sites.model import LookAhead, Wiring

__all__ = ["Change", "differences"]


def differences(old: Image, new: Image) -> list[Change]:
    """Returns every change from `old` to `new`. It is empty only if both have the same bytes."""
    changes = [*_site(old, new), *_timing(old, new), *_wiring(old, new), *_look_ahead(old.look_ahead, new.look_ahead)]
    several = max(len(old.outputs), len(new.outputs)) > 1
    for number, (before, after) in enumerate(zip_longest(old.outputs, new.outputs), 1):
        place = f"Output {number}: " if several else ""
        changes += [replace(change, text=place + change.text, output=number) for change in _output(before, after)]
    return changes


def _site(old: Image, new: Image) -> Iterator[Change]:
    if old.site != new.site:
        yield Change("site", changes_from("The site", old.site, new.site), None)
    if old.revision != new.revision:
        older = new.revision < old.revision
        yield Change("site", changes_from("The revision", old.revision, new.revision), None if older else False)
    if old.description != new.description:
        yield Change("site", changes_from("The description", f'"{old.description}"', f'"{new.description}"'))


def _timing(old: Image, new: Image) -> Iterator[Change]:
    after = asdict(new.timing)
    for key, before in asdict(old.timing).items():
        if before != after[key]:
            # A longer hold keeps a proceed telegram on the line for longer while the inputs are unsettled.
            less = after[key] > before if key == "hold_ms" else None
            yield Change("timing", changes_from(f"Timing {key}", f"{before} ms", f"{after[key]} ms"), less)


def _wiring(old: Image, new: Image) -> Iterator[Change]:
    before, after = dict(wiring_rows(old.wiring)), dict(wiring_rows(new.wiring))
    for name in before | after:
        usual = f"on GP{Wiring.output_4_gpio}" if name == "Output 4" else "not used"
        if before.get(name) != after.get(name):
            yield Change(
                "wiring", changes_from(name, f"[{before.get(name, usual)}]", f"[{after.get(name, usual)}]"), None
            )


def _look_ahead(old: LookAhead, new: LookAhead) -> Iterator[Change]:
    for key in ("address", "netmask", "gateway", "port"):
        if getattr(old, key) != getattr(new, key):
            yield Change("look-ahead", changes_from(f"The look-ahead {key}", getattr(old, key), getattr(new, key)))
    for role, before, after, less in (
        ("source", list(map(source_text, old.sources)), list(map(source_text, new.sources)), None),
        ("reader", list(map(reader_text, old.readers)), list(map(reader_text, new.readers)), False),
    ):
        gone, come = [text for text in before if text not in after], [text for text in after if text not in before]
        for was, now in zip_longest(gone, come):
            words = changes_from(f"A look-ahead {role}", f"[{was}]", f"[{now}]")
            if not was or not now:
                words = f"A look-ahead {role} is {'removed' if was else 'added'}: {was or now}."
            yield Change("look-ahead", words, less)
        if [text for text in before if text in after] != [text for text in after if text in before]:
            yield Change("look-ahead", f"The look-ahead {role}s are listed in another order.")


def _output(old: ImageOutput | None, new: ImageOutput | None) -> Iterator[Change]:
    if old and new:
        names = response_names(old, new)
        yield from input_changes(old, new)
        yield from mask_changes(old, new, names)
        yield from response_changes(old, new, names)
    elif new:
        yield Change("output", f"It is added, with {len(new.masks)} masks. `leu show` lists them.", None)
    else:
        yield Change("output", "It is removed, so its balise will send the default telegram.", None)
