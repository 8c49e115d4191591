"""The example values of a new site."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass

from leu.sites.response import Group, Response, Target, Track
from leu.tables.cells import clean
from leu_firmware.image_format import MAX_SITE_ID

LINE_KMH, EXIT_KMH, TOE_M = 100, 80, 900
TURNOUT_KMH = (25, 40, 50, 60)
OVERLAP_KMH = 20  # below every turnout speed, so that an overlap beyond a turnout is a further restriction
TOE_SPACING_M = 20  # close enough that the slower turnout always has the earlier braking point
TURNOUT_LENGTH_M = 150
OVERLAP_BEYOND_M = 400
RELEASE_KMH, OVERRUN_M = 15, 50

_GROUPS_A_COUNTRY = 16_382  # NID_BG 16383 means "unknown"
_IDENTITIES = 16_758_767  # a prime just under 1,023 countries of that many groups


@dataclass(frozen=True)
class Figures:
    """The real figures that are known of a turnout. An example stands in for each that is None."""

    line_speed_kmh: float | None = None
    turnout_speed_kmh: float | None = None
    toe_m: float | None = None
    exit_speed_kmh: float | None = None
    line_speed_high_kmh: float | None = None  # each of these two is the Medium speed, unless it is given
    exit_speed_high_kmh: float | None = None

    @property
    def track(self) -> Track:
        """The line beyond the group."""
        line_kmh = self.line_speed_kmh or LINE_KMH
        release_kmh = min(RELEASE_KMH, line_kmh)
        high_kmh = None if self.line_speed_high_kmh == line_kmh else self.line_speed_high_kmh
        end_m = (self.toe_m or TOE_M) + 1100
        return Track(line_kmh, end_m, line_speed_high_kmh=high_kmh, release_speed_kmh=release_kmh, overrun_m=OVERRUN_M)

    def turnout(self, speed_kmh: float, place: int = 0) -> Target:
        """The target at a turnout, `place` turnouts beyond the first. A real figure stands for all turnouts."""
        at_m = self.toe_m
        if at_m is None:  # at one speed, a farther turnout would be the less restrictive
            at_m = TOE_M + (0 if self.turnout_speed_kmh else place * TOE_SPACING_M)
        return Target(at_m, min(self.turnout_speed_kmh or speed_kmh, self.track.line_speed_kmh))

    def beyond(self, turnout: Target) -> Target:
        """The post-turnout speed."""
        speed_kmh = self.exit_speed_kmh or max(EXIT_KMH, turnout.speed_kmh)
        line_kmh = self.track.line_speed_kmh
        high_kmh = min(self.exit_speed_high_kmh or min(speed_kmh, line_kmh), self.line_speed_high_kmh or line_kmh)
        return _by_category(turnout.at_m + TURNOUT_LENGTH_M, min(speed_kmh, line_kmh), high_kmh)

    def at_stop(self, *turnouts: Target) -> tuple[Target, ...]:
        """The targets while no route is known. They include a post-turnout speed only if it is a lower one."""
        beyond = self.beyond(self.turnout(EXIT_KMH))
        last_kmh = turnouts[-1].speed_kmh
        speeds = [min(kmh or beyond.speed_kmh, last_kmh) for kmh in (beyond.speed_kmh, beyond.speed_high_kmh)]
        return (*turnouts, _by_category(beyond.at_m, *speeds)) if min(speeds) < last_kmh else turnouts

    def overlap(self) -> Target:
        """The target at the signal whose overlap is deficient."""
        return Target((self.toe_m or TOE_M) + OVERLAP_BEYOND_M, min(OVERLAP_KMH, self.track.line_speed_kmh))


def _by_category(at_m: float, medium_kmh: float, high_kmh: float) -> Target:
    return Target(at_m, medium_kmh, None if high_kmh == medium_kmh else high_kmh)


def example_responses(names: Sequence[str], figures: Figures) -> tuple[Response, ...]:
    """Gives figures to a standard circuit's responses, following names such as `X25 at 2nd turnout`."""
    responses = []
    for rank, name in enumerate(names):
        if "Overlap" in name:
            responses.append(Response(name, targets=(figures.overlap(),)))
        elif "turnout" in name.lower():
            targets = _turnouts(name, rank, figures)
            if rank:
                responses.append(Response(name, targets=targets, post_turnout=figures.beyond(targets[-1])))
            else:
                responses.append(Response(name, targets=figures.at_stop(*targets)))
        else:
            responses.append(Response(name, trip=name == "EBI"))
    return tuple(responses)


def _turnouts(name: str, rank: int, figures: Figures) -> tuple[Target, ...]:
    if named := re.match(r"X(\d+) at (\d)", name):
        return (figures.turnout(int(named[1]), int(named[2]) - 1),)
    if "&" in name:  # two divergences in a row, the second the slower
        first, second = figures.turnout(TURNOUT_KMH[1]), figures.turnout(TURNOUT_KMH[0])
        return first, Target(first.at_m + TURNOUT_LENGTH_M - TOE_SPACING_M, second.speed_kmh)
    return (figures.turnout(TURNOUT_KMH[rank]),)


def example_id(name: str) -> str:
    """Returns the site id for a folder's name. A name that is too long is cut, and marked so that it stays unique."""
    text = "".join(character if character.isprintable() else "_" for character in clean(name)) or "site"
    if len(text.encode()) <= MAX_SITE_ID:
        return text
    return text.encode()[: MAX_SITE_ID - 9].decode(errors="ignore") + "-" + _digest(text).hex()[:8]


def example_group(name: str) -> Group:
    """Returns a balise identity for a site's name.

    Each number in the name is a term of a sum modulo a prime, so names that differ in one number never collide.
    """
    words = re.sub("[0-9]+", "0", name)
    index = int.from_bytes(_digest(words))
    for place, digits in enumerate(re.findall("[0-9]+", name)):
        step = 1 + int.from_bytes(_digest(f"{place} {words}")) % (_IDENTITIES - 1)
        index += step * int("1" + digits)  # the 1 tells 007 from 7
    nid_c, nid_bg = divmod(index % _IDENTITIES, _GROUPS_A_COUNTRY)
    return Group(nid_c + 1, nid_bg + 1)


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="replace")).digest()
