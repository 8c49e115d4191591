"""Refusing a line that cannot be built: objects off their tracks, repeated ids, loose ends and loops."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from leu.assess.working import listed
from leu.errors import LeuError
from leu.lines.kilometrage import km_text
from leu.lines.model import Curve, Feature, Gradient, Item, Line, Signal, SpeedSign, Track, Turnout
from leu.sites.spelling import suggestion

MAX_ID = 60
MAX_TRACK_KM = 10_000
MAX_TURNOUT_M = 999
_TABLES = ("signals", "turnouts", "speed_signs", "gradients", "curves", "features")


def validated(line: Line, tracks: Sequence[Track]) -> Line:
    """Returns the line with its tracks, each spelt one way. Raises LeuError for the first fault."""
    for named in (tracks, line.signals, line.turnouts, line.speed_signs):
        _refuse_repeated_ids(line, named)
    by_name = {track.id.casefold(): track for track in tracks}
    for track in tracks:
        if abs(track.to_km - track.from_km) < 0.02:
            raise _fault(line, track, f"{track.id} is shorter than 20 m. Check from_km and to_km.")
    if sum(abs(track.to_km - track.from_km) for track in tracks) > MAX_TRACK_KM:
        raise _fault(line, tracks[-1], f"the tracks are over the limit of {MAX_TRACK_KM:,} km in all. Split the line.")
    tables: dict[str, Any] = {
        name: tuple(_on_track(line, item, by_name) for item in getattr(line, name)) for name in _TABLES
    }
    line = replace(line, tracks={track.id: track for track in tracks}, **tables)
    _refuse_repeated_ids(line, line.features)
    signs = [sign for sign in line.speed_signs if sign.sets_line_speed]
    for placed in (line.signals, line.turnouts, signs, line.gradients, line.curves):
        _refuse_shared_places(line, placed)
    for signal in line.signals:
        if (signal.overlap_high is None) != (signal.overlap_medium is None):
            raise _fault(line, signal, "give both overlap_high and overlap_medium, or neither.")
        if signal.warning_signals not in (None, 1, 2):
            raise _fault(line, signal, "warning_signals is not a whole number. Write 1 or 2.")
    for feature in line.features:
        if feature.kind == "crossing" and not feature.crossing:
            raise _fault(line, feature, f"give crossing: how {feature.id} is protected can change a verdict.")
    _check_ends(line)
    _refuse_loops(line)
    return replace(line, notices=(*line.notices, *_profile_notices(line)))


def _fault(line: Line, item: Item, text: str) -> LeuError:
    return LeuError(f"{line.where(item)}: {text}")


def _refuse_repeated_ids(line: Line, items: Iterable[Track | Signal | Turnout | SpeedSign | Feature]) -> None:
    rows: dict[tuple[str, str], int] = {}
    for item in items:
        if len(item.id) > MAX_ID:
            raise _fault(line, item, f"the id is over the limit of {MAX_ID} characters. Shorten it.")
        scope = item.track if isinstance(item, Feature) else ""  # one road may cross several tracks
        if (first := rows.setdefault((scope, item.id.casefold()), item.row)) != item.row:
            raise _fault(line, item, f"the id {item.id} is also in row {first}. Rename or delete one.")


def _on_track(line: Line, item: Any, tracks: Mapping[str, Track]) -> Any:
    places = [("track", "km")]
    if isinstance(item, Turnout):
        places.append(("to_track", "to_km"))
    elif isinstance(item, Feature) and item.to_km is not None:
        places.append(("track", "to_km"))
    elif isinstance(item, Signal) and item.cable_access_km is not None:
        places.append(("track", "cable_access_km"))
    for track_column, km_column in places:
        name, km = getattr(item, track_column), getattr(item, km_column)
        if not (track := tracks.get(name.casefold())):
            known = suggestion(name, [track.id for track in tracks.values()])
            raise _fault(line, item, f'{track_column} "{name[:MAX_ID]}" is not among the tracks. {known}')
        if not 0 <= track.at_m(km) <= track.length_m:
            span = f"{km_text(track.from_km)} to {km_text(track.to_km)} km"
            raise _fault(
                line, item, f"{km_column} {km_text(km)} is off {track.id}, which runs from {span}. Correct either."
            )
        if name != track.id:
            item = replace(item, **{track_column: track.id})
    return item


def _refuse_shared_places(line: Line, items: Iterable[Signal | Turnout | SpeedSign | Gradient | Curve]) -> None:
    rows: dict[tuple[str, float], int] = {}
    for item in items:
        if (first := rows.setdefault((item.track, item.km), item.row)) != item.row:
            place = f"{km_text(item.km)} km on {item.track}"
            raise _fault(line, item, f"row {first} is at {place} too. Move or delete one.")


def _check_ends(line: Line) -> None:
    ended = set()
    for turnout in line.turnouts:
        track = line.tracks[turnout.track]
        if turnout.to_track == turnout.track:
            raise _fault(line, turnout, f"{turnout.id} leads from {track.id} to itself. Correct to_track.")
        if turnout.run_m > MAX_TURNOUT_M:
            remedy = "Correct to_km, or give length_m if the tracks have different kilometrages."
            raise _fault(line, turnout, f"{turnout.id} would be {turnout.run_m:,.0f} m long. {remedy}")
        if turnout.to_km == line.tracks[turnout.to_track].to_km:
            raise _fault(line, turnout, f"{turnout.id} leads to the very end of {turnout.to_track}. Correct to_km.")
        if turnout.km == track.to_km:
            if track.end:
                raise _fault(line, track, f"turnout {turnout.id} ends {track.id}. Leave end blank, or move it.")
            ended.add(track.id)
    for track in line.tracks.values():
        if not track.end and track.id not in ended:
            remedy = f"Write open or buffer-stop under end, or add a turnout at {km_text(track.to_km)} km."
            raise _fault(line, track, f"{track.id} leads nowhere. {remedy}")


def _refuse_loops(line: Line) -> None:
    """A turnout follows another if a train can take both. Each point of a track leads to the next."""
    points: dict[str, set[float]] = {name: set() for name in line.tracks}
    order: TopologicalSorter[tuple[str, float] | Turnout] = TopologicalSorter()
    for turnout in line.turnouts:
        toe = turnout.track, line.tracks[turnout.track].at_m(turnout.km)
        joins = turnout.to_track, line.tracks[turnout.to_track].at_m(turnout.to_km)
        order.add(turnout, toe)
        order.add(joins, turnout)
        for name, at_m in (toe, joins):
            points[name].add(at_m)
    for name, places in points.items():
        for before, after in pairwise(sorted(places)):
            order.add((name, after), (name, before))
    try:
        order.prepare()
    except CycleError as error:
        loop = sorted({each for each in error.args[1] if isinstance(each, Turnout)}, key=lambda each: each.row)
        remedy = "Correct one, or cut the loop into tracks with open ends."
        names = listed([turnout.id for turnout in loop[:10]])
        raise _fault(line, loop[-1], f"turnouts {names} make a loop of track. {remedy}") from None


def _profile_notices(line: Line) -> Iterator[str]:
    profiles: list[tuple[Sequence[Gradient | Curve], str, str]] = [
        (line.gradients, "gradients", "level"),
        (line.curves, "curves", "straight"),
    ]
    for rows, name, assumed in profiles:
        first: dict[str, Gradient | Curve] = {}
        for row in sorted(rows, key=lambda row: line.tracks[row.track].at_m(row.km)):
            first.setdefault(row.track, row)
        for row in first.values():
            if row.km != (start := line.tracks[row.track].from_km):
                remedy = f"Add a row for {km_text(start)} km, where trains enter it: each row holds from its km on."
                raise _fault(line, row, f"the {name} of {row.track} start only here. {remedy}")
        if bare := [track for track in line.tracks if track not in first]:
            names = listed(bare if len(bare) < 6 else [*bare[:4], f"{len(bare) - 4:,} more"])
            yield f"No {name} are given for {names}: taken as {assumed}."
