"""The on-board: it reads balises, and acts on their messages. Ref: SUBSET-026 3.16.2, 3.17.3, 3.18.2, 4.8 and 5.10."""

import math
from collections import deque
from typing import Any, NamedTuple

from eurobalise import Packet
from leu.train import groups, national, summary
from leu.train.data import Doubt, Train
from leu.train.groups import Item, Message, Telegram
from leu.train.linking import Linking, Reaction, Verdict
from leu.train.packets import UNKNOWN_GROUP, Authority, LevelOrder
from leu.train.state import WITH_AUTHORITY, State
from leu.train.track import Track, replaced

_TEXTS = (72, 73, 74, 76)
_BUFFERED = 3  # 4.8.5: messages that wait for a level transition


class _Received(NamedTuple):
    name: str
    at_m: float
    doubt: Doubt
    contents: dict[int, Any]  # by packet number
    repositions: bool


class OnBoard(State):
    """Call `read` for each balise, and `advance` whenever the train has moved, at `next_m` at the latest."""

    def __init__(self, train: Train, level: int, front_m: float, speed_kmh: float, top_kmh: float) -> None:
        super().__init__(train, level, front_m, speed_kmh, top_kmh)
        self.passage: list[tuple[float, Telegram]] = []
        self.order: tuple[float, int] | None = None  # the place and the level of a transition
        self.buffer: deque[_Received] = deque(maxlen=_BUFFERED)
        self.coming: tuple[float, list[Packet]] | None = None  # national values, and where they apply from
        self.countries: list[int] = []  # those of the national values in use
        self.ls_marker = self.lssma_on = False
        self.lssma_kmh: float | None = None
        self.next_m = -math.inf

    def read(self, at_m: float, telegram: Telegram) -> None:
        major, minor = divmod(telegram.m_version, 16)
        if self.mode == "TR":
            return
        self.linking.missed, self.next_m = 0, -math.inf
        if not 0 < major <= groups.HIGHEST_VERSION_X:  # 3.17.3.5
            cause = f"a balise of group {telegram.nid_c}/{telegram.nid_bg} has system version {major}.{minor}"
            if major and self.level == 1:
                self.trip(f"{cause}, which is too new for a Baseline 3 train")
            else:
                self.tell("text", f"Ignored: {cause}.")
            return
        if self.passage and not groups.continues(self.passage, telegram):
            self._finish_group()
        self.passage.append((at_m, telegram))
        if groups.is_over(self.passage):
            self._finish_group()

    def advance(self) -> None:
        """Acts on each place that the front has reached."""
        if self.mode == "TR":
            self.next_m = math.inf
        if self.mode == "TR" or (self.front_m < self.next_m and not self.asking):
            return
        if self.front_m >= self._group_ends_m:
            self._finish_group()
        before = self.mode, self.national, self.level
        if not self.passage:  # a group that is being read may be the expected one
            for reaction in self.linking.expire(self.front_m):
                if self.mode in WITH_AUTHORITY:
                    self.react(reaction)
        self._take_national_values()
        self._change_level()
        area_m = self.follow_areas()
        if self.front_m >= self.trip_m:
            self.trip(f"it has overrun {summary.end_of(self)}")
        if before != (self.mode, self.national, self.level) and self.mode != "TR":
            self.supervise()
        waiting = [each[0] for each in (self.order, self.coming) if each]
        self.next_m = min(self._group_ends_m if self.passage else self.linking.expires_m, area_m, self.trip_m, *waiting)

    @property
    def _group_ends_m(self) -> float:
        """3.16.2.2.2 a)."""
        return self.passage[-1][0] + self.train.antenna_m + groups.MAX_SPACING_M if self.passage else math.inf

    def _finish_group(self) -> None:
        message, self.passage = groups.message_of(self.passage), []
        if self.mode == "TR":
            return
        verdict = self._judge(message)
        if verdict.rejected:
            self.tell(
                "group", f"Group {message.name} is rejected: {verdict.rejected}.", group=message.name, accepted=False
            )
        else:
            self._accept(message, verdict)
        for reaction in verdict.reactions:
            self.react(reaction)

    def _judge(self, message: Message) -> Verdict:
        if message.linked and self.linking.links and self.mode in WITH_AUTHORITY:
            return self.linking.check(message)
        if not message.fault:
            return Verdict()
        if message.lost and any(item.nid == 145 for item in message.items(message.nominal)):  # 3.16.2.4.4.1 b)
            return Verdict(message.fault)
        return Verdict(message.fault, None, (Reaction("service-brake", f"group {message.name}: {message.fault}"),))

    def _accept(self, message: Message, verdict: Verdict) -> None:
        link, index = verdict.link, len(self.events)
        nominal = link.nominal if link else message.nominal
        items = message.items(nominal)
        self.tell("group", "", group=message.name, accepted=True)
        if self.countries and message.nid_c not in self.countries:  # 3.18.2.5
            self.national, self.countries = self.train.national, []
        doubt = self.train.doubt(message.at_m, link.accuracy_m if link else self.national.location_accuracy_m)
        repositions = link is not None and link.nid_bg == UNKNOWN_GROUP
        if link and not repositions:
            shift_m = message.at_m - link.at_m
            self.track.relocate(shift_m, doubt)
            self.linking.links = [each._replace(at_m=each.at_m + shift_m) for each in self.linking.links]
            self.linking.doubt = doubt
        contents = {item.nid: item.content for item in items if item.content is not None}
        received = _Received(message.name, message.at_m, doubt, contents, repositions)
        self._in_any_level(items, received)
        waits = self.level == 0 and self.order is not None and self.order[1] == 1
        if waits:
            self.buffer.append(received)
        elif self.level == 1:
            self._in_level_1(received)
        self._change_level()
        self.follow_areas()
        if self.mode != "TR":
            self.supervise()
        lssma_kmh = summary.lssma_kmh(self, self.ls_marker, self.lssma_on)
        text = summary.group_text(
            self, message, items, nominal, waits, None if lssma_kmh == self.lssma_kmh else lssma_kmh
        )
        self.lssma_kmh = lssma_kmh
        self.events[index] = self.events[index]._replace(text=text, lssma_kmh=lssma_kmh)

    def _in_any_level(self, items: list[Item], received: _Received) -> None:
        """4.8.3."""
        contents, source = received.contents, f"group {received.name}"
        for item in sorted(items, key=lambda item: item.nid != 66):  # a revocation does not undo its own message
            if item.content is None:
                self.report(f"packet {item.nid} ({item.title}), from {source}")
            elif item.nid == 65:
                self.track.restrict(item.content, received.at_m, received.doubt)
            elif item.nid == 66:
                self.track.revoke(item.content)
            elif item.nid in _TEXTS:
                self.tell("text", f'Text for the driver, whatever its conditions of display: "{item.content}"')
            elif item.nid == 254:
                self.tell("text", f"Trackside malfunction: {source} sends its default telegram.")  # 3.16.2.4.9
        if 3 in contents:
            sets = [contents[nid] for nid in (3, 203) if nid in contents]
            self.coming = received.at_m + national.valid_from_m(contents[3]), sets
            for name, what in national.NOT_MODELLED.items():
                if any(1 in packet.values(name) for packet in sets):
                    self.report(f"{what}, which the national values of {source} allow")
            self._take_national_values()
        if 181 in contents or any(area.mode == "LS" for area in contents.get(80, ())):  # 4.4.19.1.4.8
            self.ls_marker = 181 in contents
        if 41 in contents:
            self._take_order(contents[41], received)
        elif 46 in contents and not self.order and str(self.level) not in contents[46].levels:
            self._take_order(contents[46], received)

    def _in_level_1(self, received: _Received) -> None:
        name, at_m, doubt, contents, repositions = received
        track, new = self.track, contents.get(12)
        if new and not new.main_kmh:
            return self.trip(f"group {name} orders a trip")  # 4.6.3 [18], [67]
        supervised_m = at_m + new.section_ends_m[-1] + (0 if new.end_kmh else new.danger_m) if new else math.inf
        if new and self._shortens(new, supervised_m):
            track.shorten(supervised_m)
            self.linking.links = [link for link in self.linking.links if link.at_m <= supervised_m]
        if 5 in contents:
            links = [link._replace(at_m=at_m + link.at_m) for link in contents[5]]
            self.linking = Linking(self.train.antenna_m, links, doubt)
            list(self.linking.expire(self.front_m))  # 3.4.4.4.5.1: those already passed are not expected
            self.linking.missed = 0
        if 21 in contents:
            track.gradients = replaced(track.gradients, contents[21], at_m, doubt, self.train)
        if 27 in contents:
            track.speeds = replaced(track.speeds, contents[27], at_m, doubt, self.train)
        if 16 in contents and repositions:
            track.reposition(self.front_m, at_m + contents[16])
        if new:
            self._authorise(new, received, supervised_m)
        self.lssma_on = contents.get(180, self.lssma_on)
        if contents.get(137) and self.mode == "SR" and not track.authority:
            self.trip(f"group {name} stops a train in Staff Responsible")  # 4.6.3 [54]
        return None

    def _shortens(self, new: Authority, supervised_m: float) -> bool:
        """3.8.5.1.3, 3.8.5.1.4 and 3.8.5.2.4."""
        old = self.track.authority
        return (
            old is not None and not new.end_kmh and (old.end_kmh > 0 or supervised_m < self.track.end_m + old.danger_m)
        )

    def _authorise(self, new: Authority, received: _Received, supervised_m: float) -> None:
        source, areas = f"group {received.name}", received.contents.get(80, ())
        self.track.main_kmh = new.main_kmh
        if missing := self.track.missing(self.front_m, supervised_m):
            self.tell("text", f"The authority of {source} is refused: no {' or '.join(missing)} covers all of it.")
            return
        self.track.authorise(new, areas, received.at_m, received.doubt)
        if new.timed:
            self.report(f"the timers in the authority of {source}")
        if any(area.mode == "SH" for area in areas):
            self.report(f"Shunting, in the mode profile of {source}; the train stops before it")

    def _take_national_values(self) -> None:
        if self.coming and self.front_m >= self.coming[0]:
            self.national, self.countries = self.train.national, self.coming[1][0].values("NID_C")
            for packet in self.coming[1]:
                self.national = national.with_packet(self.national, packet, self.train)
            self.coming = None

    def _take_order(self, order: LevelOrder, received: _Received) -> None:
        """5.10.2: the first level that the train is fitted for."""
        level = next((int(level) for level in order.levels if level in ("0", "1")), None)
        if level is None:
            self.report(f"the transition to Level {order.levels[0]}, from group {received.name}")
        self.order = None if level is None else (received.at_m + order.at_m, level)
        if level != 1:
            self.buffer.clear()

    def _change_level(self) -> None:
        if not self.order or self.front_m < self.order[0]:
            return
        level, self.order = self.order[1], None
        if level == self.level:
            return
        self.level = level
        if level == 0:
            self.track, self.linking = Track(restrictions=self.track.restrictions), Linking(self.train.antenna_m)
            self.enter("UN")
            return
        while self.buffer:
            self._in_level_1(self.buffer.popleft())
        if not self.track.authority:
            self.trip("it has entered Level 1 without an authority")  # 4.6.3 [39]
