"""The on-board: it reads balises, and acts on their messages. Ref: SUBSET-026 3.16.2, 3.17.3, 3.18.2, 4.8 and 5.10."""

import math
from collections import deque

from eurobalise import Packet
from leu.train import groups, national, summary
from leu.train.data import Train
from leu.train.groups import Item, Message, Telegram
from leu.train.level_1 import Received, take_in
from leu.train.linking import Linking, Reaction, Verdict
from leu.train.packets import UNKNOWN_GROUP, LevelOrder
from leu.train.state import WITH_AUTHORITY, State
from leu.train.track import Track

_TEXTS = (72, 73, 74, 76)
_BUFFERED = 3  # 4.8.5: messages that wait for a level transition


class OnBoard(State):
    """Call `read` for each balise, and `advance` whenever the train has moved, at `next_m` at the latest."""

    def __init__(self, train: Train, level: int, front_m: float, speed_kmh: float, top_kmh: float) -> None:
        super().__init__(train, level, front_m, speed_kmh, top_kmh)
        self.passage: list[tuple[float, Telegram]] = []
        self.order: tuple[float, int] | None = None  # the place and the level of a transition
        self.buffer: deque[Received] = deque(maxlen=_BUFFERED)
        self.coming: tuple[float, list[Packet]] | None = None  # national values, and where they apply from
        self.countries: list[int] = []  # those of the national values in use
        self.lssma_kmh: float | None = None
        self.next_m = -math.inf

    def fork(self) -> "OnBoard":
        """A copy that can go another way from here. It has no events, and only the present supervision."""
        twin = object.__new__(OnBoard)
        vars(twin).update(vars(self))
        twin.events, twin.not_modelled, twin.supervisions = [], {}, self.supervisions[-1:]
        twin.passage, twin.buffer = self.passage.copy(), self.buffer.copy()
        track, linking = self.track, self.linking
        stored = track.speeds, track.gradients, track.restrictions.copy()  # the profiles are never changed in place
        twin.track = Track(*stored, track.authority, track.areas.copy(), track.doubt, track.main_kmh)
        twin.linking = Linking(linking.antenna_m, linking.links.copy(), linking.doubt, linking.missed)
        return twin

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
        received = Received(message.name, message.at_m, doubt, contents, repositions)
        self._in_any_level(items, received)
        waits = self.level == 0 and self.order is not None and self.order[1] == 1
        if waits:
            self.buffer.append(received)
        elif self.level == 1:
            take_in(self, received)
        self._change_level()
        self.follow_areas()
        if self.mode != "TR":
            self.supervise()
        lssma_kmh = summary.lssma_kmh(self)
        text = summary.group_text(
            self, message, items, nominal, waits, None if lssma_kmh == self.lssma_kmh else lssma_kmh
        )
        self.lssma_kmh = lssma_kmh
        self.events[index] = self.events[index]._replace(text=text, lssma_kmh=lssma_kmh)

    def _in_any_level(self, items: list[Item], received: Received) -> None:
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

    def _take_national_values(self) -> None:
        if self.coming and self.front_m >= self.coming[0]:
            self.national, self.countries = self.train.national, self.coming[1][0].values("NID_C")
            for packet in self.coming[1]:
                self.national = national.with_packet(self.national, packet, self.train)
            self.coming = None

    def _take_order(self, order: LevelOrder, received: Received) -> None:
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
            take_in(self, self.buffer.popleft())
        if not self.track.authority:
            self.trip("it has entered Level 1 without an authority")  # 4.6.3 [39]
