"""A program or a script that was written against the last release still runs. See surface.py for the list's form."""

import importlib
from operator import attrgetter
from pathlib import Path

import pytest

from tests.layout.surface import commands, parameters

LINES = [line.partition(":") for line in Path(__file__).with_name("released.txt").read_text("utf-8").splitlines()]
MODULES = {name: listed.split() for name, _, listed in LINES if not name.startswith("$")}
COMMANDS = {name[2:]: listed.split() for name, _, listed in LINES if name.startswith("$")}


def by_position(listed):
    end = next((place for place, name in enumerate(listed) if name.startswith("*")), len(listed))
    return [name.rstrip("=") for name in listed[:end]]


def takes_every_old_call(old, new):
    kept = all(name in new or f"{name}=" in new for name in old if name != "*")
    nothing_more_needed = all(name in old for name in new if not name.endswith("=") and not name.startswith("*"))
    before, now = by_position(old), by_position(new)
    return kept and nothing_more_needed and before == (now if "*args" in old else now[: len(before)])


def broken(module, entry):
    name, bracket, listed = entry.rstrip(")").partition("(")
    try:
        thing = attrgetter(name)(module)
    except AttributeError:
        return True
    now = parameters(thing)
    return bool(bracket) and (now is None or not takes_every_old_call(listed.split(",") if listed else [], now))


def test_every_released_name_is_there_and_takes_the_same_calls():
    assert len(MODULES) > 300
    modules = {name: importlib.import_module(name) for name in MODULES}
    assert [f"{name}: {one}" for name, listed in MODULES.items() for one in listed if broken(modules[name], one)] == []


def test_every_released_command_takes_the_same_arguments_and_flags():
    today = dict(commands())
    assert len(COMMANDS) > 30
    for command, old in COMMANDS.items():
        new = today[command]
        assert [one for one in old if one not in new and one.rstrip("!") not in new] == [], command
        assert [one for one in new if one.endswith("!") and one not in old] == [], command
        before, now = ([one.rstrip("!") for one in listed if one[0] != "-"] for listed in (old, new))
        assert before == now[: len(before)], command


@pytest.mark.parametrize(
    ("old", "new", "works"),
    [
        ("a,b=", "a,b=,c=", True),
        ("a,b", "a,b=", True),
        ("a,*,b=", "a,c=,b=", True),
        ("a,b=", "a,b", False),
        ("a,b", "b,a", False),
        ("a,b=", "a,c=,b=", False),
        ("a,b=", "a,*,b=", False),
        ("a", "a,*,b", False),
        ("a,*,b=", "a", False),
        ("a,*args", "a,b=,*args", False),
        ("a,**", "a", False),
    ],
)
def test_what_counts_as_a_break(old, new, works):
    assert takes_every_old_call(old.split(","), new.split(",")) is works
