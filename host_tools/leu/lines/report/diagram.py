"""The track diagram. Trains run from left to right, and connected tracks are drawn together."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from leu.lines.kilometrage import km_text
from leu.lines.model import Feature, Signal, SpeedSign, Track, Turnout
from leu.lines.prove import Proof
from leu.lines.prove.hazards import BUFFER_STOP, OVERLAP, SIGN, TRAINSTOP, TURNOUT
from leu.lines.prove.layout import Layout
from leu.lines.record import Group
from leu.lines.report.drawing import Scale, Tiers, stretches, text_width

_PANEL_M = 4200
_ABOVE, _BELOW = 37, 24  # the height of a tier of labels
_LANE_GAP_M = 700


class Mark(NamedTuple):
    """A symbol on the track at `x`, with its label at `label_x` and `rise` above the track."""

    kind: str
    x: float
    label_x: float
    rise: float
    name: str
    km: str
    note: str
    hazard: bool


class Rail(NamedTuple):
    name: str
    from_x: float
    to_x: float
    continues: bool  # from the panel before


@dataclass
class Lane:
    y: float = 0
    rails: list[Rail] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    platforms: list[tuple[float, float]] = field(default_factory=list)


class Panel(NamedTuple):
    axis: str
    ticks: list[tuple[float, str]]
    lanes: list[Lane]
    turnouts: list[tuple[float, float, float, float, bool]]  # from x and y, to x and y, and whether it is a hazard
    height: float


class _Item(NamedTuple):
    at_m: float
    track: str
    kind: str
    name: str
    km: str
    note: str = ""
    hazard: bool = False
    to_m: float = -math.inf  # the far end of a platform


def track_diagram(proof: Proof) -> list[Panel]:
    return [panel for offsets in _networks(proof.layout) for panel in _panels(proof, offsets)]


def _networks(layout: Layout) -> Iterator[dict[str, float]]:
    """For each set of connected tracks, where each starts, in metres along the first."""
    neighbours: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for turnout in layout.turnouts.values():
        shift_m = layout.at_m(turnout.track, turnout.km) + turnout.run_m - layout.exit_m(turnout)
        neighbours[turnout.track].append((turnout.to_track, shift_m))
        neighbours[turnout.to_track].append((turnout.track, -shift_m))
    drawn: set[str] = set()
    for first in layout.line.tracks:
        if first not in drawn:
            offsets, queue = {first: 0.0}, [first]
            for track in queue:
                for other, shift_m in neighbours[track]:
                    if other not in offsets:
                        offsets[other] = offsets[track] + shift_m
                        queue.append(other)
            drawn.update(offsets)
            yield offsets


def _lanes(spans: dict[str, tuple[float, float]]) -> dict[str, int]:
    """The first track is the top one. A track that starts later lies nearer to it, so that no turnout crosses it."""
    first, *others = spans
    lanes, free_m = {first: 0}, [-math.inf]
    for name in sorted(others, key=lambda name: spans[name], reverse=True):
        lanes[name] = next((lane for lane, at_m in enumerate(free_m) if spans[name][1] <= at_m), len(free_m))
        free_m[lanes[name] : lanes[name] + 1] = [spans[name][0] - _LANE_GAP_M]
    return lanes


def _panels(proof: Proof, offsets: dict[str, float]) -> Iterator[Panel]:
    layout, tracks = proof.layout, proof.layout.line.tracks
    spans = {name: (start_m, start_m + tracks[name].length_m) for name, start_m in offsets.items()}
    lanes = _lanes(spans)
    items = sorted(
        (item for name in offsets for item in _items(proof, tracks[name], offsets[name])), key=lambda i: i.at_m
    )
    scales = stretches(min(span[0] for span in spans.values()), max(span[1] for span in spans.values()), _PANEL_M)
    ways = [
        (
            turnout,
            offsets[turnout.track] + layout.at_m(turnout.track, turnout.km),
            offsets[turnout.to_track] + layout.exit_m(turnout),
        )
        for turnout in layout.turnouts.values()
        if turnout.track in offsets
    ]
    for scale in scales:
        here = [way for way in ways if scale.holds(way[1]) or scale.holds(way[2])]
        shown = [name for name, (start_m, end_m) in spans.items() if start_m < scale.to_m and end_m > scale.from_m]
        used = {lanes[name] for name in (*shown, *(name for way in here for name in (way[0].track, way[0].to_track)))}
        drawn, y = {number: Lane() for number in sorted(used)}, 22.0
        near = [item for item in items if max(item.at_m, item.to_m) >= scale.from_m and item.at_m <= scale.to_m]
        for number, lane in drawn.items():
            lane.rails = [
                Rail(name, scale.clipped_x(start_m), scale.clipped_x(end_m), start_m < scale.from_m)
                for name in shown
                if lanes[name] == number
                for start_m, end_m in [spans[name]]
            ]
            y = _fill(lane, [item for item in near if lanes[item.track] == number], scale, y)
        turnouts = [
            (
                scale.x(toe_m),
                drawn[lanes[t.track]].y,
                scale.x(exit_m),
                drawn[lanes[t.to_track]].y,
                (TURNOUT, t.id) in proof.hazards,
            )
            for t, toe_m, exit_m in here
        ]
        if shown:
            axis = shown[0]
            yield Panel(
                axis, list(scale.ticks(tracks[axis], offsets[axis], *spans[axis])), [*drawn.values()], turnouts, y
            )


def _fill(lane: Lane, items: list[_Item], scale: Scale, top: float) -> float:
    """Places a lane's labels, and the lane under `top`. Returns its bottom."""
    above, below = Tiers(), Tiers()
    for item in items:
        if item.kind == "platform":
            lane.platforms.append((scale.clipped_x(item.at_m), scale.clipped_x(item.to_m)))
            item = item._replace(at_m=(max(item.at_m, scale.from_m) + min(item.to_m, scale.to_m)) / 2)
        x, km, is_group = scale.x(item.at_m), item.km, item.kind in ("controlled", "fixed")
        width = text_width(item.name, km, item.note)
        aside = (width / 2 + 8) * (item.kind in ("start", "trailing"))  # clear of the turnout's line
        label_x, tier = (below if is_group else above).place(x + aside, width)
        rise = -24 - _BELOW * tier if is_group else 31 + _ABOVE * tier
        lane.marks.append(Mark(item.kind, x, label_x, rise, item.name, km, item.note, item.hazard))
    lane.y = top + 30 + _ABOVE * len(above)
    return lane.y + 22 + _BELOW * len(below)


def _items(proof: Proof, track: Track, offset_m: float) -> Iterator[_Item]:
    hazards, layout = proof.hazards, proof.layout

    def item(at_m: float, kind: str, name: str, note: str = "", hazard: object = None) -> _Item:
        return _Item(offset_m + at_m, track.id, kind, name, km_text(track.km(at_m)), note, bool(hazard))

    yield item(0, "start", track.id, f"{layout.signed(track.id, 0, before=True)} km/h")
    for _, _, at_m, thing in layout.points[track.id]:
        if isinstance(thing, Group):
            yield item(at_m, "controlled" if proof.equipment.groups[thing.name].masks else "fixed", thing.name)
        elif isinstance(thing, Signal):
            notes = ["trainstop"] * ((TRAINSTOP, thing.id) in hazards)
            notes += [f"overlap {speeds}" for speeds in [hazards.get((OVERLAP, thing.id))] if speeds]
            yield item(at_m, "signal", thing.id, ", ".join(notes), notes)
        elif isinstance(thing, SpeedSign):
            yield item(at_m, "sign", thing.id, str(layout.signed(track.id, at_m)), hazards.get((SIGN, thing.id)))
        elif isinstance(thing, Turnout):
            speeds = hazards.get((TURNOUT, thing.id))
            yield item(
                at_m,
                "turnout" if thing.id in layout.facing else "trailing",
                thing.id,
                f"X{speeds}" if speeds else "",
                speeds,
            )
        elif speeds := hazards.get((BUFFER_STOP, track.id)):
            yield item(at_m, "buffer", "Buffer stop", str(speeds), speeds)
    features: list[Feature] = [feature for feature in layout.line.features if feature.track == track.id]
    for feature in features:
        from_m, to_m = sorted(
            track.at_m(km) for km in (feature.km, feature.km if feature.to_km is None else feature.to_km)
        )
        km = "–".join(dict.fromkeys(km_text(track.km(at_m)) for at_m in (from_m, to_m)))
        yield item(from_m, feature.kind, feature.id)._replace(km=km, to_m=offset_m + to_m)
