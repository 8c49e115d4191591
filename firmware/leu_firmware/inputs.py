"""Classifies each input from its edges. Whether the inputs together show an aspect is for `proof` to say."""

from .compat import const
from .debounce import Debouncer
from .timing import FAR, LOCAL, LONG_AGO, MINUTE, NEVER, Timing, move_back

COUNT = const(24)
INDEX_OF = {1 << index: index for index in range(COUNT)}  # `todo & -todo` is the lowest bit of a set

_SHORT_PHASES = const(3)  # an aspect change may cut two phases short
_LONG_PHASES = const(2)  # and may lengthen one
_STRAY_EDGES = const(5)  # two flasher periods, which fit in the longest hold
_RECOVERY_PHASES = const(4)  # chatter may pass for one good cycle by chance


class Inputs:
    """What is known of the 24 inputs. Each set of inputs is an integer with a bit for each."""

    def __init__(self, timing: Timing, can_pulsate: int) -> None:
        self.timing = timing
        self.can_pulsate = can_pulsate
        self._near = Debouncer(timing.debounce, timing.scan)
        self._far = Debouncer(timing.debounce, timing.scan)
        self.edge_at = [0] * COUNT
        self.changed_at = [0] * COUNT  # the last edge that a flasher does not explain
        self.cycle = [0] * COUNT  # the last two phases together, if both were within the limits
        self._phase = [0] * COUNT  # the last phase, likewise
        self._edges = [0] * COUNT  # since the input was last steady
        self._good = [0] * COUNT  # phases in a row within the limits
        self._short = [0] * COUNT  # phases under, and over, the limits since the last good cycle
        self._long = [0] * COUNT
        self.restart(0, True)

    def restart(self, now: int, linked: bool) -> None:
        """Forgets the past, so that all must be proved afresh. With `linked`, the link supplies the N inputs."""
        self._near.restart()
        self._far.restart()
        self._last_near = self._last_far = -1
        for index in range(COUNT):
            self._forget(index, LONG_AGO if linked and index >= 12 else now)
        self.lit = self.rising = self._broken = self._chatter = 0
        self.stray = 0  # pulsating, though no mask expects it to
        self.fault = self.lost = FAR if linked else 0  # lost: no good message has come in time
        self.far_at = NEVER  # the time up to which the N inputs are known
        self.far_lag = 0  # how much earlier than stated their edges may have been
        self.busy = False
        self.wake = NEVER
        self._aspect_at = LONG_AGO

    def classify(self, near: int, far: int, now: int) -> int:
        """Takes a sample of the local inputs, and of the N inputs unless that is negative. Returns those that moved."""
        if near == self._last_near and far == self._last_far and not self.busy and now < self.wake:
            return 0
        self._last_near = near
        self._last_far = far
        debouncer, was_lit = self._near, self.lit
        lines = debouncer.update(near)
        lit = lines & LOCAL
        broken = lines >> 12
        rising, busy = debouncer.rising, debouncer.busy
        rising = (rising | rising >> 12) & LOCAL
        if far < 0:
            lit |= was_lit & FAR
        else:
            debouncer = self._far
            lines = debouncer.update(far)
            lit |= (lines & LOCAL) << 12
            broken |= lines & FAR
            lines = debouncer.rising
            rising |= (lines & LOCAL) << 12 | lines & FAR
            busy |= debouncer.busy
        self.rising = rising
        self.busy = busy > 0

        moved = (lit ^ was_lit) & ~broken | broken ^ self._broken
        self.lit = lit
        if not moved and now < self.wake:
            return 0
        todo = moved
        while todo:
            bit = todo & -todo
            todo ^= bit
            if (broken ^ self._broken) & bit:
                self._forget(INDEX_OF[bit], now)
                self._chatter &= ~bit
                self.stray &= ~bit
            else:
                self._edge(INDEX_OF[bit], now)
        self._broken = broken
        moved |= self._expire(LOCAL if far < 0 else LOCAL | FAR, now)
        self.fault = broken | self._chatter | (self.fault & FAR if far < 0 else 0)
        return moved

    def _forget(self, index: int, now: int) -> None:
        self.edge_at[index] = LONG_AGO
        self.changed_at[index] = now
        self.cycle[index] = self._phase[index] = self._edges[index] = 0
        self._good[index] = self._short[index] = self._long[index] = 0

    def _edge(self, index: int, now: int) -> None:
        """Judges the phase that has just ended."""
        timing = self.timing
        bit = 1 << index
        was_dark = self.lit & bit
        if was_dark:  # ripple delays the news of a lamp that lights, and hastens that of one that goes dark
            now -= timing.debounce >> 1
        began = self.edge_at[index]
        length = now - began
        self.edge_at[index] = now
        can = self.can_pulsate & bit
        if length > timing.slow:  # the common case, kept cheap: a steady lamp has changed
            self.cycle[index] = self._phase[index] = self._good[index] = self._short[index] = self._long[index] = 0
            self._edges[index] = 1
            self.changed_at[index] = now
            if not can:
                self._aspect_at = now
            return
        if length > timing.steady:
            self._edges[index] = self._short[index] = 0
        self._edges[index] = edges = min(self._edges[index] + 1, _STRAY_EDGES)

        short = length < (timing.dark_min if was_dark else timing.lit_min)
        good = not short and length <= (timing.dark_max if was_dark else timing.lit_max)
        self.cycle[index] = cycle = self._phase[index] + length if good and self._phase[index] else 0
        self._phase[index] = length if good else 0
        self._good[index] = min(self._good[index] + 1, _RECOVERY_PHASES) if good else 0
        if short:
            self._short[index] = min(self._short[index] + 1, _SHORT_PHASES)
        elif not good and can:  # the phase before was an aspect, and no slow flash, if another lamp changed after it
            aspect = self._aspect_at >= began - timing.window
            self._long[index] = 1 if aspect else min(self._long[index] + 1, _LONG_PHASES)
        elif self._good[index] == _RECOVERY_PHASES or (cycle and not self._chatter & bit):
            self._short[index] = self._long[index] = 0
            self._chatter &= ~bit

        restless = not can and edges == _STRAY_EDGES
        if self._short[index] == _SHORT_PHASES or self._long[index] == _LONG_PHASES or (restless and not cycle):
            self._chatter |= bit
        self.stray &= ~bit
        if self._chatter & bit:
            return
        if restless:
            self.stray |= bit
        elif not can:
            self.changed_at[index] = self._aspect_at = now
        elif not good:
            self.changed_at[index] = now

    def _expire(self, scope: int, now: int) -> int:
        """Reads an input that chattered or strayed by its level again, once it has come to rest."""
        self.wake = NEVER
        rested = 0
        todo, index = (self._chatter | self.stray) & scope, 0
        while todo:
            if todo & 1:
                due = self.edge_at[index] + (self.timing.slow if self._long[index] else self.timing.steady)
                if now > due:
                    rested |= 1 << index
                    self.cycle[index] = 0
                else:
                    self.wake = min(self.wake, due + 1)
            todo >>= 1
            index += 1
        self._chatter &= ~rested
        self.stray &= ~rested
        return rested

    def next_minute(self) -> None:
        """Moves every stored time back by a minute."""
        move_back(self.edge_at)
        move_back(self.changed_at)
        self._aspect_at = max(self._aspect_at - MINUTE, LONG_AGO)
        if self.far_at != NEVER:
            self.far_at -= MINUTE
        if self.wake != NEVER:
            self.wake -= MINUTE

    def codes(self, now: int) -> list[int]:
        """Returns each input's two-bit code as it looks now, for display."""
        codes = []
        for index in range(COUNT):
            bit = 1 << index
            flashing = self.can_pulsate & bit and self.cycle[index] and now - self.edge_at[index] < self.timing.steady
            codes.append(0 if self.fault & bit else 1 if flashing or self.stray & bit else 3 if self.lit & bit else 2)
        return codes
