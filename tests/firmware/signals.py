"""A signal that goes through its aspects as a real one may, and the judge of what an LEU sends meanwhile."""

import random
from dataclasses import dataclass
from itertools import pairwise

from leu.sites.model import ANY, FAULT, INPUTS, OFF, ON, PULSATING, Mask, Timing

BOUNCE_MS, USUAL = 10, Timing()


@dataclass
class Transition:
    old: Mask | None  # None at power-up
    new: Mask
    start: float
    deadline: float  # from when the new response must be on the line
    end: float
    reaction: str  # which of the three limits applies
    last_move: float
    stops: bool  # some lamp stops pulsating


def every_ordered_pair(count, rng):
    """Returns a walk that takes each step from one number to another once."""
    unused = {at: rng.sample([other for other in range(count) if other != at], count - 1) for at in range(count)}
    stack, walk = [rng.randrange(count)], []
    while stack:
        if unused[stack[-1]]:
            stack.append(unused[stack[-1]].pop())
        else:
            walk.append(stack.pop())
    assert len(set(pairwise(walk))) == count * (count - 1)
    return walk


def _flasher(rng, timing):
    limits = (timing.lit_min_ms, timing.lit_max_ms), (timing.dark_min_ms, timing.dark_max_ms)
    lit, dark = (rng.choice((low, high, rng.uniform(low, high))) for low, high in limits)
    return lit, lit + dark, rng.uniform(0, lit + dark)


def _levels(code, start, end, flasher):
    if code != PULSATING:
        return [(start, code == ON)]
    lit, period, offset = flasher
    first = start - (start - offset) % period
    edges = [(first + n * period + at, not at) for n in range(int((end - first) / period) + 1) for at in (0, lit)]
    return [(start, start - first < lit)] + [edge for edge in edges if start < edge[0] < end]


def show(masks, rng, dont_care, bounce=True, extra_ms=0, timing=USUAL):
    """Returns the moves of a signal that shows each mask in turn, and its transitions. Each location has a flasher."""
    can = {name for mask in masks for name, code in mask.codes.items() if code == PULSATING}
    spans = {name: [] for name in masks[0].codes}
    state, flashers, transitions, start, old = dict.fromkeys(spans, OFF), {}, [], 0.0, None
    for mask in masks:
        new = {name: rng.choice(dont_care) if code == ANY else code for name, code in mask.codes.items()}
        for far in (False, True):
            if all(code != PULSATING for name, code in state.items() if (name[0] == "N") == far):
                flashers[far] = _flasher(rng, timing)
        last_move = start
        for name, code in new.items():
            if code != state[name]:
                moved = start + rng.choice((0, timing.skew_ms, rng.uniform(0, timing.skew_ms)))
                spans[name].append((code, moved, flashers[name[0] == "N"]))
                last_move = max(last_move, moved)
        periods = [flashers[name[0] == "N"][1] for name, code in new.items() if code == PULSATING]
        kind, limit = (
            ("pulsating", 2 * max(periods))
            if periods
            else ("steady", max(timing.lit_max_ms, timing.dark_max_ms))
            if can
            else ("plain", 0)
        )
        deadline = last_move + limit + 100
        end = max(deadline + extra_ms, start + (2200 if can else 1100)) + rng.uniform(50, 400)
        stops = any(state[name] == PULSATING != new[name] for name in new)
        transitions.append(Transition(old, mask, start, deadline, end, kind, last_move, stops))
        state, start, old = new, end, mask
    return _moves(spans, start, rng if bounce else None), transitions


def wander(masks, rng, timing, end_ms):
    """Returns the moves of a signal that shows the masks in any order, each for longer than bounce, if only just."""
    spans, state = {name: [] for name in masks[0].codes}, dict.fromkeys(masks[0].codes)
    flashers, start = {far: _flasher(rng, timing) for far in (False, True)}, 0
    while start < end_ms:
        last_move = start
        for name, code in rng.choice(masks).codes.items():
            code = rng.choice((ON, OFF, state[name] or OFF)) if code == ANY else code
            if code != state[name]:
                moved = start and start + rng.choice((0, timing.skew_ms, rng.uniform(0, timing.skew_ms)))
                spans[name].append((code, moved, flashers[name[0] == "N"]))
                state[name], last_move = code, max(last_move, moved)
        phase = rng.choice((timing.lit_min_ms, timing.lit_max_ms, timing.dark_min_ms, timing.dark_max_ms))
        brief = timing.debounce_ms + 3 * timing.scan_ms
        start = last_move + max(brief, rng.choice((0, phase, phase - timing.skew_ms, rng.uniform(0, 3 * phase))))
    return _moves(spans, start, None)


def _moves(spans, end, rng):
    changes = []
    for name, shown in spans.items():
        bit, levels = 1 << INPUTS.index(name), []
        for (code, start, flasher), stop in zip(shown, [span[1] for span in shown[1:]] + [end], strict=False):
            changes.append((start, 1, bit, code == FAULT))
            levels += _levels(code, start, stop, flasher)
        edges = [edge for before, edge in pairwise([(0, False), *levels]) if before[1] != edge[1]]
        for (time, level), following in zip(edges, [edge[0] for edge in edges[1:]] + [end], strict=False):
            changes.append((time, 0, bit, level))
            bounces = sorted(rng.uniform(0, BOUNCE_MS) for _ in range(rng.choice((0, 2, 6)))) if rng else []
            changes += [(time + at, 0, bit, level == n % 2) for n, at in enumerate(bounces) if time + at < following]
    sets, moves = [0, 0], []
    for time, which, bit, value in sorted(changes, key=lambda change: change[0]):
        sets[which] = sets[which] & ~bit | bit * value
        moves.append([time, *sets])
    return moves


def judge(output, transitions, changes):
    """Returns each breach of the transition rule, and each transition's reaction time, None if there was none."""
    ranks = {response: rank for rank, response in enumerate(output.telegrams)}
    changes = [(time, rank) for time, index, _, rank in changes if index == output.number - 1]
    breaches, reactions = [], []
    for step in transitions:
        old, new = ranks[step.old.response] if step.old else 0, ranks[step.new.response]
        before = [rank for time, rank in changes if time <= step.start][-1:] or [0]
        sent = [(step.start, *before)] + [change for change in changes if step.start < change[0] <= step.end]
        breaches += [(step, time, rank) for time, rank in sent if not min(old, new) <= rank <= max(old, new)]
        arrivals = [now[0] for last, now in pairwise([(0, None), *sent]) if last[1] != now[1]]
        reactions.append(max(0, arrivals[-1] - step.last_move) if sent[-1][1] == new else None)
    return breaches, reactions


def late(transitions, reactions, allowance=lambda step: 0):
    """Returns the transitions whose new response came after its deadline."""
    return [
        (step, reaction)
        for step, reaction in zip(transitions, reactions, strict=True)
        if reaction is None or step.last_move + reaction > step.deadline + allowance(step)
    ]


def walk(puppet, root, image, seed, dont_care, gap_ms, extra_ms=0):
    """Plays every ordered pair of the first output's masks. Returns the transitions, breaches and reaction times."""
    rng, output = random.Random(seed), image.outputs[0]
    masks = [output.masks[at] for at in every_ordered_pair(len(output.masks), rng)]
    moves, transitions = show(masks, rng, dont_care, extra_ms=extra_ms)
    puppet.do("import waves")
    changes = puppet("waves.play(*args)", str(root), moves, int(transitions[-1].end), gap_ms, rng.randrange(10))
    return transitions, *judge(output, transitions, changes)
