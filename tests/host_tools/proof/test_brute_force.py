"""The prover against a listing of every state, which uses none of its code."""

import random
from collections import Counter
from itertools import combinations, product
from pathlib import Path

from leu.proof import single_failures
from leu.proof.failures import check_failures
from leu.proof.table import check_table
from leu.sites.evaluate import select
from leu.sites.model import Mask, Output, Table
from leu.sites.response import Group, Response, Track

CODES = ("11", "10", "01", "00")
RESPONSES = ("0", "1", "2")  # each named by its rank
CHANGES = [("dark", "11", "10"), ("dark", "01", "10"), ("steady", "01", "11"), *(("fault", c, "00") for c in CODES[:3])]


def random_output(seed):
    chance = random.Random(seed)
    names = ("A1", "A2", "B1", "N1")[: chance.randint(1, 4)]
    weights = (3, 3, 2, 1, chance.choice([0, 2, 6]))
    masks = tuple(
        Mask(number, "", {name: chance.choices((*CODES, "XX"), weights)[0] for name in names}, chance.choice(RESPONSES))
        for number in range(1, chance.randint(2, 9))
    )
    table = Table(Path("masks.csv"), {name: f"lamp-{name}" for name in names}, masks)
    return Output(1, table, Group(1, 1), Track(100, 1000), tuple(map(Response, RESPONSES)))


def listing(table):
    """The states that each mask matches, by its number."""
    return {
        mask.number: set(product(*(CODES if code == "XX" else [code] for code in mask.codes.values())))
        for mask in table.masks
    }


def every_failure(table, states):
    """Each (from, input, failure, to or None), leaving out pairs of masks that are in error already."""
    sends = {mask.number: mask.response for mask in table.masks}
    for number, (at, name), (failure, before, after) in product(states, enumerate(table.labels), CHANGES):
        for state in states[number]:
            failed = (*state[:at], after, *state[at + 1 :])
            if state[at] != before or failed in states[number]:
                continue
            reached = [other for other in states if failed in states[other]]
            for other in reached or [None]:
                if other is None or sends[other] == sends[number] or states[other].isdisjoint(states[number]):
                    yield number, name, failure, other


def expected_findings(table, states):
    sends = {mask.number: mask.response for mask in table.masks}
    for first, second in combinations(states, 2):
        if sends[first] != sends[second]:
            if states[first] & states[second]:
                yield "overlap", first, second
        elif states[second] <= states[first]:
            yield "duplicate-mask", second, first
        elif states[first] <= states[second]:
            yield "duplicate-mask", first, second
    for number, (rule, code) in product(states, [("all-dark", "10"), ("all-fault", "00")]):
        if (code,) * len(table.labels) in states[number] and sends[number] != "0":
            yield rule, number
    for at, name in enumerate(table.labels):
        if all(
            (*state[:at], code, *state[at + 1 :]) in each
            for each in states.values()
            for state in each
            for code in CODES
        ):
            yield "untested-input", name
    for number, name, failure, other in set(every_failure(table, states)):
        if other and sends[other] > sends[number]:
            yield "wrong-side-failure", number, name, failure, other


def test_the_prover_finds_what_brute_force_finds_and_its_examples_hold():
    seen = Counter()
    for seed in range(1500):
        output = random_output(seed)
        states = listing(output.table)
        found = [*check_table(output), *check_failures(output)]
        assert Counter((f.rule, *f.details.values()) for f in found) == Counter(
            expected_findings(output.table, states)
        ), seed
        for finding in found:
            seen[finding.details.get("failure", finding.rule)] += 1
            assert all(f"lamp-{name}" in finding.message for name in output.table.labels)
            for key in finding.details.keys() & {"mask", "other_mask", "from_mask"}:
                assert tuple(finding.state.values()) in states[finding.details[key]], seed
            if failure := finding.details.get("failure"):
                failed = finding.state | {
                    finding.details["input"]: {"dark": "10", "steady": "11", "fault": "00"}[failure]
                }
                assert tuple(failed.values()) in states[finding.details["to_mask"]], seed
    assert len(seen) == 8 and min(seen.values()) >= 20, seen


def test_the_failure_analysis_and_the_evaluator_agree_with_brute_force():
    tables = 0
    for seed in range(1500):
        output = random_output(seed)
        states = listing(output.table)
        if any(first & second for first, second in combinations(states.values(), 2)):
            continue
        tables += 1
        listed = [
            (c.from_mask.number, c.input, c.failure, c.to_mask and c.to_mask.number) for c in single_failures(output)
        ]
        assert Counter(listed) == Counter(set(every_failure(output.table, states))), seed
        for state in product(CODES, repeat=len(output.table.labels)):
            mask = select(output.table.masks, dict(zip(output.table.labels, state, strict=True)))
            assert [number for number in states if state in states[number]] == ([mask.number] if mask else [])
    assert tables > 400
