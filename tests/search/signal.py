"""A signal that may do anything that docs/timing.md allows, a scan at a time.

It shows its aspects in any order, for any number of scans. The inputs of a change move in any order within the skew.
Each location's flasher has phases of any allowed length. It runs on through changes, but may start in any state after
an aspect that does not use it.
"""

from itertools import product
from typing import NamedTuple

from leu.sites.model import FAULT, INPUTS, ON, PULSATING

STAY, CHANGE, HASTY_CHANGE = range(3)  # a hasty change ends an aspect that lasted no longer than bounce


class Shown(NamedTuple):
    aspect: int  # the one that is shown, or is being changed to
    old: int  # the same, once every input has moved
    codes: tuple  # what each input shows
    scans: int  # since the change began; once it is complete, since then, as far as matters
    flashers: tuple  # (lit, scans in this phase) here and at the far end; None where no lamp pulsates


class Signal:
    """`aspects` are whole states, by input. States are numbered as they are found."""

    def __init__(self, aspects, timing):
        self.names = tuple(aspects[0])
        self.aspects = [tuple(aspect[name] for name in self.names) for aspect in aspects]
        scan = timing.scan_ms
        self.skew = timing.skew_ms // scan
        self.bounce = timing.debounce_ms // scan + 1  # an aspect that lasts no more scans than this is ignored
        self.phases = {
            True: (timing.lit_min_ms // scan, timing.lit_max_ms // scan),
            False: (timing.dark_min_ms // scan, timing.dark_max_ms // scan),
        }
        self.states, self._numbers = [], {}
        self.starts = [
            self._number(Shown(at, at, codes, 0, flashers))
            for at, codes in enumerate(self.aspects)
            for flashers in self._flashers((None, None), codes, False)
        ]
        self.moves = []  # for each state: each next state, and the kind of that step
        for state in self.states:
            self.moves.append([(self._number(following), kind) for following, kind in self._following(state)])
        self.levels = [self.levels_of(state) for state in self.states]

    def _number(self, state):
        if state not in self._numbers:
            self._numbers[state] = len(self.states)
            self.states.append(state)
        return self._numbers[state]

    def _following(self, state):
        if state.aspect != state.old:
            yield from ((following, STAY) for following in self._changing(state, state.aspect, state.scans + 1))
            return
        for flashers in self._flashers(state.flashers, state.codes, state.scans + 1 < self.bounce):
            yield state._replace(scans=min(state.scans + 1, self.bounce), flashers=flashers), STAY
        kind = HASTY_CHANGE if state.scans < self.bounce else CHANGE
        for aspect in range(len(self.aspects)):
            if aspect != state.aspect:
                yield from ((following, kind) for following in self._changing(state, aspect, 0))

    def _changing(self, state, aspect, scans):
        target = self.aspects[aspect]
        choices = [
            dict.fromkeys((new, now) if scans < self.skew else (new,))
            for now, new in zip(state.codes, target, strict=True)
        ]
        for codes in product(*choices):
            whole = codes == target
            if codes == self.aspects[state.old] and state.aspect == state.old:
                continue  # a change begins as its first input moves
            for flashers in self._flashers(state.flashers, codes, True):
                yield Shown(aspect, aspect if whole else state.old, codes, 0 if whole else scans, flashers)

    def _flashers(self, flashers, codes, changing):
        choices = []
        for far, flasher in enumerate(flashers):
            used = any(
                code == PULSATING for name, code in zip(self.names, codes, strict=True) if (name[0] == "N") == far
            )
            if flasher is None and used:
                choices.append([(lit, age) for lit, (_, most) in self.phases.items() for age in range(1, most + 1)])
            elif flasher is None or not (used or changing):
                choices.append([None])
            else:
                (lit, age), (least, most) = flasher, self.phases[flasher[0]]
                choices.append([(lit, age + 1)] * (age < most) + [(not lit, 1)] * (age >= least))
        return product(*choices)

    def levels_of(self, state):
        """Returns the inputs that are lit and those that are faulty, as the firmware's sets."""
        lit = fault = 0
        for name, code in zip(self.names, state.codes, strict=True):
            bit = 1 << INPUTS.index(name)
            lit |= bit * (code == ON or (code == PULSATING and state.flashers[name[0] == "N"][0]))
            fault |= bit * (code == FAULT)
        return lit, fault
