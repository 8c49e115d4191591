"""Whether a site's timing settings and tables let the LEU keep the rules of docs/timing.md."""

from collections.abc import Iterator, Mapping, Sequence

from leu.proof.findings import WARNING, Finding
from leu.proof.mimics import Mimic, mimics, needs, pictures
from leu.proof.states import named
from leu.sites.model import ANY, CODE_WORDS, FAULT, ON, PULSATING, Mask, Output, Site, Timing

_LONGEST_UNREMARKED_HOLD_MS = 5000
_LINK_MS = 50  # until the next question, and a round trip


def check_timing(site: Site) -> Iterator[Finding]:
    """Finds a hold that is too short or too long, and aspects that others can pass for."""
    outputs = [output for output in site.outputs if output.group.controlled]
    if not outputs:
        return
    timing = site.timing
    needed_ms = max(needed_hold_ms(output.table.masks, output.ranks, timing) for output in outputs)
    where = f"{site.path}: timing.hold_ms: is {timing.hold_ms}"
    if timing.hold_ms < needed_ms:
        message = (
            f"{where}, but a change of aspect can take {needed_ms} ms to settle with these tables and flashers, so it "
            "may briefly send the most restrictive response. Raise it, or lower lit_max_ms and dark_max_ms."
        )
        yield Finding("short-hold", WARNING, message)
    usual_ms = max(Timing().hold_ms, -(-needed_ms // 500) * 500)
    if timing.hold_ms > min(usual_ms, _LONGEST_UNREMARKED_HOLD_MS):
        speed_kmh = max(map(_line_speed_kmh, outputs))
        remedy = f"Lower it to {usual_ms}" if usual_ms < timing.hold_ms else "Use a faster flasher and a lower hold"
        message = (
            f"{where}, so while the inputs are unsettled an old telegram may stay on the line for "
            f"{timing.hold_ms * speed_kmh / 3600:.0f} m at {speed_kmh:g} km/h. {remedy}, or accept this."
        )
        yield Finding("long-hold", WARNING, message)
    for output in outputs:
        yield from _check_mimics(output, timing)


def needed_hold_ms(masks: Sequence[Mask], ranks: Mapping[str, int], timing: Timing) -> int:
    """Returns a hold that no change between two masks outlasts."""
    seen_ms = timing.skew_ms + 4 * timing.debounce_ms + 2 * timing.scan_ms
    pulsating = [mask for mask in masks if PULSATING in mask.codes.values()]
    if not pulsating:
        return timing.skew_ms + seen_ms
    period_ms = timing.lit_max_ms + timing.dark_max_ms
    needed_ms = timing.skew_ms + 2 * period_ms + max(seen_ms, 100)
    # A lamp may join its flasher unseen for a phase. Before that, the hold may have been running unseen too.
    permissive = [mask for mask in pulsating if ranks[mask.response]]
    for old in (mask for mask in masks if ranks[mask.response]):
        news = [new for new in permissive if new is not old]
        if PULSATING in old.codes.values() and not _has_far_flasher(old):
            news = list(filter(_has_far_flasher, news))  # or else one flasher runs on, and two periods cover it
        if news and (unseen_ms := _unseen_ms(old, masks, ranks, timing)):
            joining_ms = max(_joining_ms(old, new, timing) for new in news)
            needed_ms = max(needed_ms, unseen_ms + joining_ms + period_ms + seen_ms)
    return needed_ms


def _joining_ms(old: Mask, new: Mask, timing: Timing) -> int:
    """Returns how long after the change the lamps that pulsate in `new` may first flash."""
    lit = any(code == PULSATING and old.codes[name] in (ON, ANY) for name, code in new.codes.items())
    phase_ms = max(timing.dark_max_ms, timing.lit_max_ms if lit else 0)
    return timing.skew_ms + timing.debounce_ms + phase_ms + (_LINK_MS if _has_far_flasher(new) else 0)


def _unseen_ms(old: Mask, masks: Sequence[Mask], ranks: Mapping[str, int], timing: Timing) -> int:
    """Returns how long a more restrictive aspect can have looked like `old`. The LEU counts that in its hold."""
    rank, window_ms = ranks[old.response], timing.skew_ms + 2 * timing.debounce_ms
    lower = [mask for mask in masks if ranks[mask.response] < rank]
    phase_ms = max(timing.lit_max_ms, timing.dark_max_ms)
    if PULSATING not in old.codes.values():
        hidden = any(needs(mask, picture) for _, picture in pictures(old) for mask in lower)
        return phase_ms - window_ms if hidden else 0
    if _has_far_flasher(old):
        return phase_ms + window_ms + timing.debounce_ms + 2 * timing.scan_ms + _LINK_MS
    steady = [mask for mask in masks if ranks[mask.response] >= rank and PULSATING not in mask.codes.values()]
    return max(
        (
            (timing.lit_max_ms if flashers[False] == ON else timing.dark_max_ms) + window_ms + timing.debounce_ms
            for flashers, picture in pictures(old)
            if any(needs(mask, picture) is not None for mask in lower)
            or all(needs(mask, picture) is None for mask in steady)
        ),
        default=0,
    )


def _has_far_flasher(mask: Mask) -> bool:
    return any(code == PULSATING and name.startswith("N") for name, code in mask.codes.items())


def _line_speed_kmh(output: Output) -> float:
    tracks = [response.on(output.track) for response in output.responses]
    return max(max(track.line_speed_kmh, track.line_speed_high_kmh or 0) for track in tracks)


def _check_mimics(output: Output, timing: Timing) -> Iterator[Finding]:
    table = output.table
    # Where lamps can pulsate, one brief aspect is over long before the inputs settle.
    at_flasher_pace = any(PULSATING in mask.codes.values() for mask in table.masks)
    for mimic in mimics(table.masks, output.ranks, timing):
        mask, shown = mimic.mask, [named(other) for other in mimic.shown]
        if mimic.at_flasher_pace and at_flasher_pace:
            rule, sequence = "looks-like-flasher", f"shows {', then '.join(shown)}, and so on at a flasher's pace"
        elif not (mimic.at_flasher_pace or at_flasher_pace):
            rule, sequence = (
                "brief-mixture",
                f"goes from {shown[0]} to {shown[1]}, and back before all its inputs have moved",
            )
        else:
            continue
        message = (
            f"{table.path}: row {mask.row}: if the signal {sequence}{_provided(output, mimic)}, its inputs move "
            f'exactly as for {named(mask)}, and the LEU sends "{mask.response}". Sense an input that tells them apart, '
            "or make sure that the interlocking cannot do this, and accept the finding."
        )
        yield Finding(rule, WARNING, message, {"mask": mask.number}, output=output.number)


def _provided(output: Output, mimic: Mimic) -> str:
    """Names the inputs that those masks do not test, and that must happen to fit."""
    free = [
        f"{output.table.lamp(name)} {CODE_WORDS[code]}"
        for name, code in mimic.mask.codes.items()
        if code not in (ANY, FAULT, PULSATING) and any(other.codes[name] == ANY for other in mimic.shown)
    ]
    return f", with {', '.join(free)} throughout" if free else ""
