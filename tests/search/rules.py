"""What must hold in every state: the rules, the longest hold and the reaction times of docs/timing.md."""

from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from leu.proof.mimics import mimics
from leu.proof.reaction import slow_changes
from leu.proof.timing import needed_hold_ms
from leu.sites.evaluate import select
from leu.sites.model import ANY, FAULT, INPUTS, OFF, ON, PULSATING
from leu_firmware.events import NO_MASK
from tests.search.graph import Graph, Product
from tests.search.machine import Machine
from tests.search.signal import CHANGE, HASTY_CHANGE, STAY, Signal


class Breach(AssertionError):
    """`levels` holds the inputs that are lit and faulty in each scan, from power-up to the breach."""

    def __init__(self, shape, message, levels):
        super().__init__(f"{shape.name}: {message}")
        self.shape, self.levels = shape, levels


@dataclass
class Result:
    states: int = 0
    longest_ms: dict = field(default_factory=dict)

    def note(self, name, time_ms):
        self.longest_ms[name] = max(self.longest_ms.get(name, 0), int(time_ms))


def _limits(shape):
    """The firmware's allowance for skew and bounce, which is 96 ms by default; the longest phase; the link's delay."""
    timing, link = shape.timing, shape.link
    allowance = timing.skew_ms + 4 * timing.debounce_ms + 3 * timing.scan_ms
    delay = 0 if not link else link.timeout_ms if link.lossy else (2 * link.lag + 2) * timing.scan_ms
    return allowance, max(timing.lit_max_ms, timing.dark_max_ms), delay


def _ranks(shape, masks):
    return np.array([shape.ranks[mask.response] if mask else 0 for mask in masks])


def search_sequences(shape):
    """Any aspects in any order, for any time each. Raises Breach, or returns what was measured."""
    signal, machine = Signal(shape.aspects, shape.timing), Machine(shape)
    kinds = (STAY, CHANGE, HASTY_CHANGE) if shape.hasty else (STAY, CHANGE)
    graph = Graph(Product(machine, signal), kinds)
    result, scan = Result(len(graph.states)), shape.timing.scan_ms
    allowance, phase, delay = _limits(shape)
    selected = [select(shape.masks, aspect) for aspect in shape.aspects]
    ranks, numbers = _ranks(shape, selected), np.array([mask.number if mask else NO_MASK for mask in selected])
    new, old = np.array([(state.aspect, state.old) for state in signal.states]).T
    on_line = machine.masks(graph.states)
    chosen = graph.targets[on_line[graph.sources] != on_line[graph.targets]]

    def bound(name, ends, allowed, kinds, limit_ms, message, from_power_up=True):
        scans, path = graph.longest_run(ends, allowed[graph.shown], kinds, limit_ms // scan, from_power_up)
        if path:
            raise Breach(shape, message, [signal.levels[graph.shown[node]] for node in path])
        result.note(name, scans * scan)

    for mask in shape.masks:
        ends = chosen[on_line[chosen] == mask.number]
        unshown = (numbers[new] != mask.number) & (numbers[old] != mask.number)
        lower = np.maximum(ranks[new], ranks[old]) < shape.ranks[mask.response]
        # The exception: the other aspects may show every look of this one. `leu check` must then know of it.
        others = [shape.as_mask(aspect) for aspect, match in zip(shape.aspects, selected, strict=True) if match != mask]
        known = {mimic.at_flasher_pace for mimic in mimics([mask, *others], {mask.response: 1, "": 0}, shape.timing)}
        steps = (STAY, CHANGE) if False in known else kinds
        for unseen in _without_a_look(mask, signal, shape.chatter) if True in known else [True]:
            message = f"it chose mask {mask.number} ({mask.aspect}), which was neither shown nor imitated"
            bound("look back", ends, unshown & unseen, steps, 2 * (phase + allowance) + delay, message)
            if shape.hold:
                limit_ms = shape.timing.hold_ms + allowance
                message = f"it held mask {mask.number} ({mask.aspect}) for over {limit_ms} ms"
                bound("hold", np.flatnonzero(on_line == mask.number), lower & unseen, steps, limit_ms, message)
    if not (shape.link and shape.link.lossy):
        wrong = np.flatnonzero(on_line != numbers[new][graph.shown])
        limit_ms = max(shape.timing.hold_ms // 2, 7 * phase) + allowance + delay
        bound("recovery", wrong, new == old, (STAY,), limit_ms, "it never came to the aspect's own mask", False)
    return result


def _without_a_look(mask, signal, chatter):
    """Yields, for each thing that lamps must do to pass for `mask`, the states of the signal that do not do it.

    They must show both phases of each flasher that the mask uses, and must not be one phase of any other flasher.
    """
    tested = {name: code for name, code in mask.codes.items() if code != ANY and not (chatter and code == FAULT)}

    def looks_like(state, flashers, whole):
        lit = signal.levels_of(state)[0]
        codes = dict(zip(signal.names, state.codes, strict=True))
        return (state.aspect == state.old or not whole) and all(
            (FAULT if codes[name] == FAULT else ON if lit >> INPUTS.index(name) & 1 else OFF)
            == (flashers[name[0] == "N"] if code == PULSATING else code)
            for name, code in tested.items()
        )

    def hides(state, far, level):
        pulsating = (name for name, code in zip(signal.names, state.codes, strict=True) if code == PULSATING)
        return any(name in tested and (name[0] == "N") == far for name in pulsating) and (
            state.flashers[far][0] == (level == ON)
        )

    seen = set()
    for far, level in product((False, True), (ON, OFF)):
        own = any(code == PULSATING and (name[0] == "N") == far for name, code in tested.items())
        looks = [look for look in product((ON, OFF), repeat=2) if not own or look[far] == level]
        states = tuple(
            not any(looks_like(state, look, own) for look in looks) or (not own and hides(state, far, level))
            for state in signal.states
        )
        if states not in seen:
            seen.add(states)
            yield np.array(states)


def search_transitions(shape):
    """One change between any two aspects, each shown for as long as anything is remembered.

    The hold is the shortest of which `leu check` does not warn.
    """
    hold_ms = max(needed_hold_ms(shape.masks, shape.ranks, shape.timing), 100)
    shape = replace(shape, timing=replace(shape.timing, hold_ms=hold_ms))
    signal, machine = Signal(shape.aspects, shape.timing), Machine(shape)
    both, result, scan = Product(machine, signal), Result(), shape.timing.scan_ms
    ranks = _ranks(shape, [select(shape.masks, aspect) for aspect in shape.aspects])
    aspect_of, whole = np.array([(state.aspect, state.aspect == state.old) for state in signal.states]).T
    allowance, phase, delay = _limits(shape)
    calm = (shape.timing.hold_ms // 2 + 4 * phase + 2 * allowance + delay) // scan

    def advance(layers, kinds, keep=lambda nodes: slice(None)):
        index, following, _ = both.successors(layers[-1][0], kinds)
        nodes, first = np.unique(following, return_index=True)
        kept = keep(nodes)
        layers.append((nodes[kept], index[first][kept]))
        result.states += len(layers[-1][0])

    def require(layers, sound, message):
        if not sound.all():
            at, levels = np.argmin(sound), []
            for nodes, parents in reversed(layers):
                levels.append(signal.levels[nodes[at] % both.width])
                at = parents[at]
            raise Breach(shape, message, levels[::-1])

    def sent(layers):
        return machine.ranks(layers[-1][0] // both.width)

    nodes = both.power_up()
    before = [(nodes, np.zeros_like(nodes))]
    for _ in range(calm):
        advance(before, (STAY,))
        require(before, sent(before) <= ranks[aspect_of[before[-1][0] % both.width]], "it was wrong at power-up")
    for old, new, moving in product(range(len(ranks)), range(len(ranks)), range(signal.skew + 1)):
        if old == new:
            continue
        nodes, parents = before[-1]
        from_old = aspect_of[nodes % both.width] == old
        layers = [*before[:-1], (nodes[from_old], parents[from_old])]
        kind, limit_ms = _reaction(shape, shape.aspects[old], shape.aspects[new])
        for step in range(moving + limit_ms // scan + phase // scan):  # the last input moves in step `moving`
            advance(
                layers,
                (STAY,) if step else (CHANGE,),
                lambda nodes: (aspect_of[nodes % both.width] == new) & (whole[nodes % both.width] == (step >= moving)),  # noqa: B023
            )
            least, most = sorted(ranks[[old, new]])
            require(layers, (least <= sent(layers)) & (sent(layers) <= most), "it broke the transition rule")
            since_ms = (step - moving + 1) * scan
            if not (arrived := sent(layers) == ranks[new]).all():
                result.note(kind, since_ms + scan)
                require(layers, arrived | (since_ms < limit_ms), f"it took over {limit_ms} ms to react")
    return result


def _reaction(shape, old, new):
    """Returns the kind of a change, and its time limit, with the two exceptions that docs/timing.md states."""
    allowance, phase, delay = _limits(shape)
    flashers = {name for mask in shape.masks for name, code in mask.codes.items() if code == PULSATING}
    slow = {mask.number for _, mask, _ in slow_changes(shape.masks, shape.ranks)}
    period = shape.timing.lit_min_ms + shape.timing.dark_min_ms
    kind, limit_ms = ("pulsating", 2 * period) if PULSATING in new.values() else ("steady", phase)
    if not flashers:
        return "plain", allowance + delay
    if any(name[0] == "N" for name in flashers):
        return f"{kind}, two flashers", max(limit_ms, 2 * (phase + allowance)) + allowance + delay
    if PULSATING in old.values() and getattr(select(shape.masks, new), "number", None) in slow:
        return "steady, in doubt", 2 * (phase + allowance) + delay
    return kind, limit_ms + allowance + delay
