"""Whether the two ends of a look-ahead link agree."""

from collections.abc import Iterator, Mapping, Sequence

from leu.proof.findings import ERROR, WARNING, Finding
from leu.proof.outlines import Outline
from leu.sites.model import Reader, Source
from leu.sites.spelling import fold

_UNSET = "0.0.0.0"


def check_ends(site: Outline, by_id: Mapping[str, Sequence[Outline]]) -> Iterator[Finding]:
    """Compares each of a site's links with its other end."""
    ends: list[Source | Reader] = [*site.look_ahead.sources, *site.look_ahead.readers]
    for end in ends:
        key = "look_ahead.source" if isinstance(end, Source) else "look_ahead.reader"
        if end.site not in by_id:
            message = (
                f'{site.path}: {key}: site "{end.site}" is not among the sites checked, so the link is unproved. '
                "Check both ends together, or mend the id."
            )
            yield Finding("look-ahead-absent", WARNING, message, {"other_site": end.site})
            continue
        other = by_id[end.site][0]
        for fault in _disagreements(site, other) if isinstance(end, Source) else _disagreements(other, site):
            message = f"{site.path}: {key}: disagrees with {other.path}: {fault}"
            yield Finding("look-ahead-mismatch", ERROR, message, {"other_site": end.site})


def _disagreements(near: Outline, far: Outline) -> Iterator[str]:
    """Compares the two ends of the link over which `near` reads `far`."""
    source = next((end for end in near.look_ahead.sources if end.site == far.id), None)
    reader = next((end for end in far.look_ahead.readers if end.site == near.id), None)
    if source is None:
        yield f'"{near.id}" has no [[look_ahead.source]] for "{far.id}". Add it, or remove the reader.'
        return
    if reader is None:
        yield f'"{far.id}" has no [[look_ahead.reader]] for "{near.id}". Add it.'
        return
    there = far.look_ahead
    if (source.address, source.port) != (there.address, there.port):
        yield f'"{far.id}" is at {there.address}:{there.port}, not {source.address}:{source.port}. Mend one of them.'
    if near.look_ahead.address == there.address != _UNSET and near.look_ahead.port == there.port:
        yield f"both LEUs are at {there.address}:{there.port}. Give each its own address."
    yield from _timings(near, far, source)
    for name, far_name in source.inputs.items():
        if far_name not in reader.inputs:
            yield f'{name} is fed from {far_name}, which "{far.id}" does not serve. Add it to the reader\'s inputs.'
        lamp = fold(near.labels.get(name, "")).partition(" - signal")[0]
        alike = [other for other, label in far.labels.items() if lamp and fold(label) == lamp and other[0] != "N"]
        if alike and far_name not in alike:
            yield f"{name} {near.labels[name]} is fed from {far_name}, but that lamp is on {alike[0]}. Mend the feed."


def _timings(near: Outline, far: Outline, source: Source) -> Iterator[str]:
    """The reader judges the source's inputs by its own timing, so that must allow all that the source's does."""
    ours, theirs = near.timing, far.timing
    if theirs.skew_ms > ours.skew_ms:
        yield (
            f'"{near.id}" could take a half-finished change at "{far.id}" for an aspect. '
            f"Raise its timing.skew_ms to {theirs.skew_ms}."
        )
    if (debounce_ms := theirs.debounce_ms + max(theirs.scan_ms - ours.scan_ms, 0)) > ours.debounce_ms:
        yield (
            f'"{far.id}" sees an edge later than "{near.id}" allows for. Give both the same timing.debounce_ms and '
            f'timing.scan_ms, or raise the debounce_ms of "{near.id}" to {debounce_ms}.'
        )
    if not any(name in near.pulsating or there in far.pulsating for name, there in source.inputs.items()):
        return
    for key in ("lit_max_ms", "dark_max_ms"):
        if (far_ms := getattr(theirs, key)) > getattr(ours, key):
            yield f'"{near.id}" could take a flash of "{far.id}" for a steady lamp. Raise its timing.{key} to {far_ms}.'
    blur_ms = ours.skew_ms + 4 * ours.debounce_ms + 2 * ours.scan_ms
    if (shortest_ms := min(theirs.lit_min_ms, theirs.dark_min_ms)) <= blur_ms:
        yield (
            f'"{near.id}" cannot tell a flash of {shortest_ms} ms at "{far.id}" from a change of aspect, which takes '
            f"{blur_ms} ms. Lower its timing.skew_ms, or raise the source's lit_min_ms and dark_min_ms above that."
        )
