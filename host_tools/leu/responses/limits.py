"""The values of an output that ETCS cannot carry, or that would not mean what the designer wrote."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from leu.responses import units
from leu.responses.units import Scale
from leu.sites.model import Output
from leu.sites.response import AUTHORITY, NOTHING, REPOSITIONING, TRACK_KEYS, Gradient, Group, Link, Response, Track

FORMATS = ("long", "short", "mixed")
MAX_STEPS = 31  # N_ITER has five bits
MAX_OVERRUN_M = 650  # with the longest authority, this is as far as a distance can reach


@dataclass(frozen=True)
class Problem:
    """Why an output has no telegrams. `key` is the place in `site.toml`, and `message` ends with the remedy."""

    rule: str
    key: str
    message: str


class Refused(Exception):
    """A problem that shows only while a telegram is being made."""

    def __init__(self, rule: str, key: str, message: str) -> None:
        self.problem = Problem(rule, key, message)


def response_key(response: Response) -> str:
    return f'response "{response.name}"'


def value_problems(output: Output) -> Iterator[Problem]:
    """Yields a problem for each value that is out of its range or its order."""
    yield from _group(output.group)
    yield from _track("track.", output.track, output.group)
    if not output.responses:
        yield _bad("response", "there is none. Add an [[output.response]] for each response of the table.")
    for response in output.responses:
        yield from _response(f"{response_key(response)}, ", response, output.track, output.group)


def _bad(key: str, message: str) -> Problem:
    return Problem("etcs-value", key, message)


def _range(key: str, value: float, least: float, most: float, unit: str = "") -> Iterator[Problem]:
    if not least <= value <= most:  # written so that NaN fails
        yield _bad(key, f"ETCS cannot carry {value}. Give {least} to {most}{unit}.")


def _choice(key: str, value: object, choices: Collection[object]) -> Iterator[Problem]:
    if value not in choices:
        yield _bad(key, f"{value!r} is not known. Give one of {', '.join(map(repr, choices))}.")


def _speed(key: str, kmh: float) -> Iterator[Problem]:
    if 0 <= kmh < units.SPEED_STEP_KMH:
        yield _bad(
            key,
            f"{kmh} would be sent as 0, since ETCS counts in steps of 5 km/h. "
            "Give 5 or more; to stop a train, use `trip = true` or a shorter authority_m.",
        )
    else:
        yield from _range(key, kmh, units.SPEED_STEP_KMH, units.MAX_SPEED_KMH, " km/h")


def _places(key: str, places: Sequence[tuple[str, float]]) -> Iterator[Problem]:
    """Checks that the places, each under its own key, are in range and in order."""
    if len(places) > MAX_STEPS:
        yield Problem("telegram-size", key, f"has {len(places)} entries, more than a packet holds. Use fewer.")
    last = -1.0
    for place_key, at_m in places:
        wrong = list(_range(place_key, at_m, 0, units.MAX_DISTANCE_M, " m"))
        yield from wrong
        if not wrong and at_m <= last:
            yield _bad(place_key, f"{at_m} is not beyond the entry before it, at {last} m. List them nearest first.")
        last = last if wrong else at_m


def _group(group: Group) -> Iterator[Problem]:
    yield from _range("group.nid_c", group.nid_c, 0, units.MAX_NID_C)
    yield from _range("group.nid_bg", group.nid_bg, 0, units.MAX_NID_BG)
    yield from _choice("group.system_version", group.system_version, units.M_VERSION)
    yield from _choice("group.format", group.format, FORMATS)
    yield from _choice("group.direction", group.direction, units.Q_DIR)
    yield from _choice("group.controlled_position", group.controlled_position, (1, 2))
    if group.level_1_at_m is not None:
        yield from _range("group.level_1_at_m", group.level_1_at_m, 0, units.MAX_DISTANCE_M, " m")


def _track(key: str, stated: Track | Response, group: Group) -> Iterator[Problem]:
    for name in ("line_speed_kmh", "line_speed_high_kmh"):
        if (kmh := getattr(stated, name)) is not None:
            yield from _speed(key + name, kmh)
    yield from _end(key, stated)
    if stated.authority_m is not None:
        yield from _range(f"{key}authority_m", stated.authority_m, 1, units.MAX_DISTANCE_M, " m")
    if stated.gradients is not None:
        yield from _gradients(f"{key}gradients", stated.gradients)
    if stated.linking:
        yield from _linking(f"{key}linking", stated.linking, group)


def _end(key: str, stated: Track | Response) -> Iterator[Problem]:
    for name in ("end_speed_kmh", "release_speed_kmh"):
        if kmh := getattr(stated, name):
            yield from _range(key + name, kmh, units.SPEED_STEP_KMH, units.MAX_SPEED_KMH, " km/h, or 0 for none")
    if stated.overrun_m:
        yield from _range(f"{key}overrun_m", stated.overrun_m, 0, MAX_OVERRUN_M, " m")
    if stated.end_speed_kmh and (stated.release_speed_kmh or stated.overrun_m):
        yield _bad(f"{key}end_speed_kmh", "only a stop has a release speed or an overrun. Remove those, or this.")


def _gradients(key: str, gradients: Sequence[Gradient]) -> Iterator[Problem]:
    if not gradients or gradients[0].at_m != 0:
        yield _bad(key, "a train refuses an authority without a gradient all along it. Start the list at `at_m = 0`.")
    yield from _places(key, [(f"{key}[{number}].at_m", step.at_m) for number, step in enumerate(gradients, 1)])
    most = units.MAX_GRADIENT_PERMILLE
    for number, step in enumerate(gradients, 1):
        yield from _range(f"{key}[{number}].permille", step.permille, -most, most)


def _linking(key: str, links: Sequence[Link], group: Group) -> Iterator[Problem]:
    misplaced = list(_places(key, [(f"{key}[{number}].at_m", link.at_m) for number, link in enumerate(links, 1)]))
    yield from misplaced
    if not group.linked:
        yield _bad(key, "an unlinked group may not link (SUBSET-040, 4.2.4.8.2). Remove it, or `linked = false`.")
    scale = Scale.reaching(links[-1].at_m)
    met, last_place = {(group.nid_c, group.nid_bg)}, 0
    for number, link in enumerate(links, 1):
        at = f"{key}[{number}]"
        identity = (group.nid_c if link.nid_c is None else link.nid_c, link.nid_bg)
        if link.nid_c is not None:
            yield from _range(f"{at}.nid_c", link.nid_c, 0, units.MAX_NID_C)
        yield from _range(f"{at}.nid_bg", link.nid_bg, 0, units.MAX_NID_BG)
        yield from _choice(f"{at}.direction", link.direction, units.Q_DIR)
        yield from _choice(f"{at}.reaction", link.reaction, units.Q_LINKREACTION)
        if identity in met:
            yield _bad(f"{at}.nid_bg", f"{link.nid_bg} is this group, or is listed twice. Name each group ahead once.")
        met.add(identity)
        inaccurate = list(_range(f"{at}.accuracy_m", link.accuracy_m, 0, units.MAX_ACCURACY_M, " m"))
        yield from inaccurate
        if not misplaced and not inaccurate:
            place, accuracy_m = scale.place(link.at_m, link.accuracy_m)
            if place == last_place:
                yield _bad(f"{at}.at_m", f"{link.at_m} is the place of the group before it. Give its own distance.")
            if accuracy_m > units.MAX_ACCURACY_M:
                yield _bad(f"{at}.accuracy_m", f"grows to {accuracy_m} when at_m is rounded, over 63 m. Give less.")
            last_place = place


def _response(key: str, response: Response, track: Track, group: Group) -> Iterator[Problem]:
    yield from _choice(f"{key}sends", response.sends, (AUTHORITY, REPOSITIONING, NOTHING))
    if response.trip and response.sends != AUTHORITY:
        yield _bad(f"{key}sends", "a trip is an order of its own. Remove this, or `trip`.")
    if response.trip or response.sends == NOTHING:
        what, cause = ("a trip", "trip") if response.trip else ("the response", "sends")
        for name in ("targets", "post_turnout", *TRACK_KEYS):
            if getattr(response, name) not in (None, ()):
                yield _bad(
                    key + name, f"{what} gives no authority, so this would not be sent. Remove it, or `{cause}`."
                )
        return
    if response.sends == REPOSITIONING:
        yield from _repositioning(key, response.on(track), group)
    if group.system_version in ("1.0", "1.1"):
        yield Problem(
            "system-version",
            "group.system_version",
            f'{group.system_version} has no Limited Supervision, which every response but a trip needs. Use "2.0".',
        )
    yield from _track(key, response, group)
    track = response.on(track)
    line_high_kmh = track.line_speed_high_kmh or track.line_speed_kmh
    yield from _within(f"{key}end_speed_kmh", track.end_speed_kmh, max(track.line_speed_kmh, line_high_kmh))
    names = [*(f"targets[{number}]" for number in range(1, len(response.targets) + 1)), "post_turnout"]
    steps = [(key + name, step) for name, step in zip(names, response.steps, strict=False)]
    yield from _places(f"{key}targets", [(f"{at}.at_m", step.at_m) for at, step in steps])
    for at, step in steps:
        yield from _speed(f"{at}.speed_kmh", step.speed_kmh)
        yield from _within(f"{at}.speed_kmh", step.speed_kmh, track.line_speed_kmh)
        if step.speed_high_kmh is not None:
            yield from _speed(f"{at}.speed_high_kmh", step.speed_high_kmh)
            yield from _within(f"{at}.speed_high_kmh", step.speed_high_kmh, line_high_kmh)
        if 1 <= track.authority_m <= step.at_m <= units.MAX_DISTANCE_M:
            yield _bad(
                f"{at}.at_m",
                f"{step.at_m} is not within the authority of {track.authority_m} m. Correct it, or extend authority_m.",
            )


def _within(key: str, kmh: float, line_kmh: float) -> Iterator[Problem]:
    if units.SPEED_STEP_KMH <= line_kmh < kmh <= units.MAX_SPEED_KMH:
        yield _bad(key, f"{kmh} is above the line speed of {line_kmh} km/h. Lower it.")


def _repositioning(key: str, track: Track, group: Group) -> Iterator[Problem]:
    if not group.linked:
        yield _bad(f"{key}sends", "a train takes repositioning only from a linked group. Remove `linked = false`.")
    for name in ("end_speed_kmh", "release_speed_kmh", "overrun_m"):
        if getattr(track, name):
            yield _bad(key + name, "repositioning moves the authority's end, and cannot change its kind. Remove this.")
