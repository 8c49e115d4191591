"""What each response of an output tells a train, read back from its telegram. It is small, so outlines keep it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from leu.responses import output_telegrams, problems
from leu.responses.meaning import read_meaning
from leu.responses.profile import Profile
from leu.sites.model import Output
from leu.sites.remember import once_an_output
from leu.sites.response import Gradient, Link, Response
from leu.train.data import Category

Identity = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Sent:
    """One response. `profiles` and `line_kmh` are by category."""

    name: str
    used: bool  # by a mask, or as the most restrictive
    profiles: Mapping[Category, Profile]
    line_kmh: Mapping[Category, float]  # the fastest that a train may come, for all that this site knows
    links: tuple[Link, ...]  # as stated, since a telegram does not name a repositioning group. Each has its `nid_c`.
    repositioning: bool

    @property
    def trip(self) -> bool:
        return self.profiles["medium"].trip

    @property
    def renews(self) -> bool:
        return self.profiles["medium"].renews


@dataclass(frozen=True, slots=True)
class Orders:
    """One output. It has no responses if its telegrams cannot be made."""

    number: int
    identity: Identity
    direction: str
    linked: bool
    responses: tuple[Sent, ...]

    @property
    def proceeds(self) -> list[Sent]:
        """The responses that a train can pass, from the most restrictive to the least."""
        return [sent for sent in self.responses if sent.used and not sent.trip]


@once_an_output
def orders_of(output: Output) -> Orders:
    """Returns what an output's telegrams say."""
    group = output.group
    responses: tuple[Sent, ...] = ()
    if not problems(output):
        telegrams = output_telegrams(output).responses
        used = {output.responses[0].name, *(mask.response for mask in output.table.masks)}
        responses = tuple(_sent(output, each, telegrams[each.name], each.name in used) for each in output.responses)
    return Orders(output.number, (group.nid_c, group.nid_bg), group.direction, group.linked, responses)


def _sent(output: Output, response: Response, telegram: str, used: bool) -> Sent:
    track = response.on(output.track)
    profiles, repositioning = _profiles(telegram, output.group.direction, track.gradients)
    line_kmh: dict[Category, float] = {
        "medium": max(each.line_speed_kmh for each in (track, output.track)) // 5 * 5,
        "high": max(each.line_speed_high_kmh or each.line_speed_kmh for each in (track, output.track)) // 5 * 5,
    }
    links = tuple(replace(link, nid_c=output.group.nid_c) if link.nid_c is None else link for link in track.linking)
    return Sent(response.name, used, profiles, line_kmh, links if profiles["medium"].renews else (), repositioning)


def _profiles(telegram: str, direction: str, stated: tuple[Gradient, ...]) -> tuple[dict[Category, Profile], bool]:
    meaning = read_meaning(telegram)
    medium = meaning.profile("medium", direction)
    high = meaning.profile("high", direction) if meaning.category_speeds else medium
    if not medium.speeds:  # the train has the gradients from an earlier group
        medium = high = replace(medium, gradients=stated)
    return {"medium": medium, "high": high}, meaning.repositioning


def categories(responses: Iterable[Sent]) -> dict[Category, str]:
    """Returns the categories that the responses tell apart, each with the words that name it in a finding."""
    for sent in responses:
        if sent.profiles["high"] is not sent.profiles["medium"] or sent.line_kmh["high"] != sent.line_kmh["medium"]:
            return {"medium": " for Medium trains", "high": " for High trains"}
    return {"medium": ""}


def identity_of(link: Link) -> Identity:
    """Returns the group that a link of a `Sent` names."""
    return link.nid_c or 0, link.nid_bg
