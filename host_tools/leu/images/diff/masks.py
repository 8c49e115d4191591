"""Changes to a table: what was edited, and which states of the inputs select another response as a result."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from leu.images.contents import ImageOutput
from leu.images.contents_text import input_name, mask_name, state_text
from leu.images.diff.change import Change, changes_from
from leu.images.diff.ranking import less_restrictive
from leu.sites.model import ANY, CODE_WORDS, FAULT, INPUTS, OFF, ON, PULSATING, Mask

Codes = Mapping[str, str]


def input_changes(old: ImageOutput, new: ImageOutput) -> Iterator[Change]:
    for name in INPUTS:
        if name in old.labels and name in new.labels:
            if old.labels[name] != new.labels[name]:
                words = changes_from(f"Input {name}", f'"{old.labels[name]}"', f'"{new.labels[name]}"')
                yield Change("input", f"{words} The wiring must match.", None)
        elif name in new.labels:
            yield Change("input", f"Input {input_name(name, new.labels)} is added.")
        elif name in old.labels:
            yield Change("input", f"Input {input_name(name, old.labels)} is removed.")


def mask_changes(old: ImageOutput, new: ImageOutput, names: Mapping[str, str]) -> Iterator[Change]:
    """`names` gives the new name of each old response that remains."""
    before, after = _by_number(old.masks), _by_number(new.masks)
    for number, mask in before.items():
        if number not in after:
            yield Change("mask", f'Mask {mask_name(mask)} is removed. It sent "{mask.response}".')
    for number, mask in after.items():
        if number in before:
            yield from _edits(before[number], mask, old, new, names)
        else:
            state = state_text(mask.codes, new.labels)
            yield Change("mask", f'Mask {mask_name(mask)} is added. It sends "{mask.response}" for {state}.')
    if [number for number in before if number in after] != [number for number in after if number in before]:
        yield Change("mask", "The masks are listed in another order.")
    yield from _selections(old, new, names)


def _by_number(masks: Sequence[Mask]) -> dict[tuple[int, int], Mask]:
    seen: Counter[int] = Counter()
    numbered = {}
    for mask in masks:
        numbered[mask.number, seen[mask.number]] = mask
        seen[mask.number] += 1
    return numbered


def _edits(was: Mask, now: Mask, old: ImageOutput, new: ImageOutput, names: Mapping[str, str]) -> Iterator[Change]:
    if was.aspect != now.aspect:
        yield Change("mask", changes_from(f"Mask {now.number}: the aspect", f'"{was.aspect}"', f'"{now.aspect}"'))
    for name in INPUTS:
        codes = [f"{CODE_WORDS[code]} ({code})" for code in (was.codes.get(name, ANY), now.codes.get(name, ANY))]
        if codes[0] != codes[1]:
            lamp = input_name(name, {**old.labels, **new.labels})
            yield Change("mask", changes_from(f"Mask {mask_name(now)}: {lamp}", *codes))
    if names.get(was.response) != now.response:
        words = changes_from(f"Mask {mask_name(now)}: the response", f'"{was.response}"', f'"{now.response}"')
        yield Change("mask", words, less_restrictive(old.telegrams[was.response], new.telegrams[now.response]))


def _selections(old: ImageOutput, new: ImageOutput, names: Mapping[str, str]) -> Iterator[Change]:
    """Yields an example wherever a state leaves one mask, or none, for another with a different response."""
    labels = {**old.labels, **new.labels}
    selected_now = list(_selectors(new))
    for was, sent, tested, before in _selectors(old):
        told = set()
        for now, sends, tests, ahead in selected_now:
            if names.get(sent) == sends or sends in told or (was and now and was.number == now.number):
                continue
            state = _state_outside({**tested, **tests}, [*before, *ahead]) if _meet(tested, tests) else None
            if state is not None:
                told.add(sends)
                source, goal = (f"mask {mask_name(mask)}" if mask else "no mask" for mask in (was, now))
                yield Change(
                    "selection",
                    f'States that matched {source} now match {goal}, and send "{sends}" in place of "{sent}". '
                    f"For example: {state_text(state, labels)}.",
                    less_restrictive(old.telegrams[sent], new.telegrams[sends]),
                )


def _selectors(output: ImageOutput) -> Iterator[tuple[Mask | None, str, Codes, list[Codes]]]:
    """Yields each mask, then none, with its response, what it tests, and the tests of the masks that come first."""
    earlier: list[Codes] = []
    for mask in output.masks:
        tests = {name: code for name, code in mask.codes.items() if code != ANY}
        yield mask, mask.response, tests, [other for other in earlier if _meet(tests, other)]
        earlier.append(tests)
    yield None, next(iter(output.telegrams)), {}, earlier


def _meet(one: Codes, other: Codes) -> bool:
    return all(other.get(name, code) == code for name, code in one.items())


def _state_outside(state: Codes, masks: Sequence[Codes]) -> Codes | None:
    """Gives codes to further inputs until the state can match none of the masks. None if it always matches one."""
    open_tests = [
        {name: code for name, code in mask.items() if name not in state} for mask in masks if _meet(state, mask)
    ]
    if not open_tests:
        return state
    nearest = min(open_tests, key=len)
    if not nearest:
        return None
    name = next(iter(nearest))
    wanted = Counter(tests.get(name) for tests in open_tests)
    for code in sorted((OFF, ON, PULSATING, FAULT), key=wanted.__getitem__):
        if (found := _state_outside({**state, name: code}, open_tests)) is not None:
            return found
    return None
