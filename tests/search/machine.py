"""The firmware's own scan, as a machine whose states can be numbered, stored and returned to.

A state is every word of the scan's arrays, so nothing is left out or rounded. The one exception is the count of scans,
which only the monitor reads. The scan is given no clock: one that read the time, or the minute, would fail here.
"""

from array import array
from dataclasses import astuple
from importlib import import_module
from types import SimpleNamespace

import numpy as np

from leu.sites.model import ANY, INPUTS, PULSATING
from leu_firmware import scan
from leu_firmware.link import describe
from leu_firmware.scan.debounce import debounce, new_debouncer
from leu_firmware.scan.heard import hear
from leu_firmware.table import OutputTable
from leu_firmware.timing import NEVER, Timing

classify, output = (import_module(f"leu_firmware.scan.{name}") for name in ("classify", "output"))

WAIT, ASK, ANSWER, HEAR, ANSWER_AND_HEAR = range(5)  # what the link does after a scan
CHOICES = 5


def _table(masks, ranks, timing):
    part = OutputTable(array("i", bytes(20 * len(masks))), bytearray(130 * len(ranks)), 0)
    for mask in masks:
        sets = [
            sum(1 << INPUTS.index(name) for name, code in mask.codes.items() if code != ANY and wanted(code))
            for wanted in (bool, lambda code: code[0] == "1", lambda code: code[1] == "1")
        ]
        part.add((*sets, mask.number, ranks[mask.response]))
    for rank in range(len(ranks)):
        part.add_telegram(130 * rank, bytes(130))
    return SimpleNamespace(timing=timing, used=part.used, can_pulsate=part.can_pulsate, outputs=[part])


class FarEnd:
    """The source's reading of its lamps, and one question on its way.

    A round trip takes up to `link.lag` scans. The next question follows at once, or on a lossy link at any time.
    """

    def __init__(self, scanner, table, link):
        self._scanner, self._link, self._period = scanner, link, table.timing.scan
        self._fed = [index for index in range(12) if table.used >> 12 + index & 1]
        self.lines = new_debouncer(table.timing.debounce, self._period)
        self.inputs = classify.new_inputs(table.timing, table.can_pulsate >> 12, table.timing.far_memory)
        self.question = array("i", [-1])  # the scans since it was asked, or -1; then any answer

    def choices(self):
        asked, answered = self.question[0], len(self.question) > 1
        if asked < 0:
            return (ASK, WAIT) if self._link.lossy else (ASK,)
        if asked + 1 >= self._link.lag:
            return (HEAR,) if answered else (ANSWER_AND_HEAR,)
        return (WAIT, HEAR) if answered else (WAIT, ANSWER, ANSWER_AND_HEAR)

    def step(self, sample, choice):
        classify.classify(self.inputs, debounce(self.lines, sample), self._period)
        question = self.question
        if choice == ASK or question[0] >= 0:
            question[0] += 1
        if choice in (ANSWER, ANSWER_AND_HEAR):
            question.extend(number for index in self._fed for number in describe(self.inputs, index))
        if choice in (HEAR, ANSWER_AND_HEAR):
            self._scanner.catch_up()
            for place, index in enumerate(self._fed):
                hear(self._scanner.heard, index, *question[1 + 3 * place : 4 + 3 * place], question[0] * self._period)
            question[:] = array("i", [-1])


def _forget_chatter(inputs):
    """Clears the counts of bad phases, so that no input is ever judged to chatter."""
    for index in range(inputs[classify._AGEING].bit_length()):
        at = classify.FIRST_INPUT + index * classify.INPUT_WORDS
        inputs[at + classify._QUICK] = inputs[at + classify._SLOW] = 0
        if not inputs[classify.CAN_PULSATE] >> index & 1 and inputs[at + classify._STATE] == classify._STIRRING:
            inputs[at + classify._STATE] = inputs[at + classify._GOOD] = 0
            if not inputs[classify._MEMORY_MS]:
                inputs[at + classify.EDGE_AGE] = 0
                inputs[classify._AGEING] &= ~(1 << index)
    inputs[classify._ASPECT_AGE] = inputs[classify.WAKE] = 0


class Machine:
    """State 0 is power-up. A shape may leave out chatter, the hold or idle scans, which makes for fewer states."""

    def __init__(self, shape):
        timing = Timing(astuple(shape.timing), shape.link.timeout_ms if shape.link else 0)
        if not any(PULSATING in mask.codes.values() for mask in shape.masks):
            timing.far_memory = timing.margin + timing.link_timeout  # older ages matter only to flashers
        table = _table(shape.masks, shape.ranks, timing)
        nothing = SimpleNamespace(send=lambda *_: None, add=lambda *_: None)
        self.scanner = scanner = scan.Scanner(table, nothing, nothing)
        self.linked, self._shape, self._output = bool(shape.link), shape, scanner.outputs[0]
        self._sampled = table.used >> 12 and not shape.link
        scanner.restart(not self._sampled)
        self.arrays = [scanner.state, scanner._near_lines, scanner.near, self._output.state, self._output.settler]
        self._forgetful = [scanner.near]
        if self._sampled:
            self.arrays += [scanner._far_lines, scanner.far]
            self._forgetful.append(scanner.far)
        if self.linked:
            self._far_end = far_end = FarEnd(scanner, table, shape.link)
            self.arrays += [scanner.heard, far_end.lines, far_end.inputs, far_end.question]
            self._forgetful.append(far_end.inputs)
        self._contents = {}  # each content of an array, to itself as bytes and as an array
        self._numbers, self._states = {}, []
        self._facts = array("i")  # for each state: the rank and the mask on the line, and the link's choices
        self._save()

    @property
    def count(self):
        return len(self._states)

    def ranks(self, states):
        return self._fact(states, 0)

    def masks(self, states):
        return self._fact(states, 1)

    def choices(self, states):
        return self._fact(states, 2)

    def _fact(self, states, column):
        return np.frombuffer(self._facts, np.int32)[3 * states + column]

    def _save(self):
        state = tuple(map(array.tobytes, self.arrays))
        number = self._numbers.get(state)
        if number is None:
            for words, content in zip(self.arrays, state, strict=True):
                if content not in self._contents:
                    self._contents[content] = (content, words[:])
            state, copies = zip(*map(self._contents.get, state), strict=True)
            number = self._numbers[state] = len(self._states)
            self._states.append(copies)
            choices = sum(1 << choice for choice in self._far_end.choices()) if self.linked else 1
            self._facts.extend((self._output.state[output._SENT], self._output.mask, choices))
        return number

    def step(self, number, levels, choice):
        """Returns the state after one scan."""
        for words, copy in zip(self.arrays, self._states[number]):  # noqa: B905
            words[:] = copy
        lit, fault = levels
        far = lit >> 12 | fault & 0xFFF000
        scanner, shape = self.scanner, self._shape
        scanner.scan(lit & 0xFFF | (fault & 0xFFF) << 12, far if self._sampled else -1)
        if self.linked:
            self._far_end.step(far, choice)
        scanner.state[scan.SCANS] = 0
        if not shape.idles:
            scanner.state[scan.SLEEP] = 0
        if not shape.hold and self._output.state[output._HOLDING]:
            self._output.state[output._HOLDING] = NEVER
        if not shape.chatter:
            for inputs in self._forgetful:
                _forget_chatter(inputs)
        return self._save()
