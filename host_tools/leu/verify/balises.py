"""What a table asks of the balises. Their own telegrams are programmed apart, and no LEU can read them."""

from leu.images.contents import Image


def balise_notes(image: Image, earlier: Image | None) -> list[str]:
    """Says which balises need programming, where `earlier` is the table that the LEU held before `image`."""
    notes = []
    for place, output in enumerate(image.outputs):
        if earlier is None or place >= len(earlier.outputs):
            notes.append(
                f"Output {output.number}: the LEU holds no earlier table for it. "
                "Check that its balises hold this table's default and fixed telegrams."
            )
            continue
        was, table = earlier.outputs[place], f"{earlier.site} revision {earlier.revision}"
        changed = [
            f"Output {output.number}: REPROGRAM the {balise} balise. Its {name} telegram differs from that of {table}."
            for balise, name, old, new in (
                ("controlled", "default", was.default_telegram, output.default_telegram),
                ("fixed", "fixed", was.fixed_telegram, output.fixed_telegram),
            )
            if old != new
        ]
        notes += changed or [
            f"Output {output.number}: the default and fixed telegrams are unchanged from {table}, "
            "so this table calls for no change to the balises."
        ]
    return notes
