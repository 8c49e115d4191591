"""What a program or a script can depend on: the public modules, names and parameters, and the commands' flags.

At a release, `python -m tests.layout.surface > tests/layout/released.txt` records it. Between releases that file is
not edited. A line is a module or a command, a colon, and its entries. `f(a,b=,*,c=)` is a function or a class, where
`=` marks a parameter that may be left out. `Class.member` is a method or a property.
"""

import ast
import enum
import importlib
import inspect
import pkgutil
from pathlib import Path

import click

from leu.cli import cli

# The rest of the firmware is reached only through these.
FIRMWARE = ["board", "unit", "protocol", "events", "image_format", "storage_format"]


def modules():
    for name in ("leu", "eurobalise"):
        yield name
        found = pkgutil.walk_packages(importlib.import_module(name).__path__, f"{name}.")
        yield from (module.name for module in found if "._" not in module.name)
    yield from (f"leu_firmware.{name}" for name in FIRMWARE)


def own_names(module):
    """The public names that a module defines, lists in `__all__`, or imports as `x as x`."""
    names = list(getattr(module, "__all__", ()))
    for node in ast.parse(Path(module.__file__).read_text("utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names += [
                one.id
                for target in getattr(node, "targets", None) or [node.target]
                for one in ast.walk(target)
                if isinstance(one, ast.Name) and isinstance(one.ctx, ast.Store)
            ]
        elif isinstance(node, ast.ImportFrom):
            names += [alias.name for alias in node.names if alias.asname == alias.name]
    return [name for name in dict.fromkeys(names) if not name.startswith("_")]


def parameters(thing):
    """Returns such as `["a", "b=", "*", "c="]`, or None for what has no signature."""
    if not callable(thing) or isinstance(thing, enum.EnumType):  # an enum's signature is Python's, and varies
        return None
    try:
        signature = inspect.signature(thing)
    except ValueError:  # an exception, or a class of Python's own
        return None
    found = []
    for one in signature.parameters.values():
        if one.kind is one.KEYWORD_ONLY and not any(name.startswith("*") for name in found):
            found.append("*")
        stars = {one.VAR_POSITIONAL: "*args", one.VAR_KEYWORD: "**"}
        found.append(stars.get(one.kind) or one.name + "=" * (one.default is not one.empty))
    return found


def entries(module):
    def entry(name, thing):
        taken = parameters(thing)
        return name if taken is None else f"{name}({','.join(taken)})"

    for name in own_names(module):
        thing = getattr(module, name)
        if not (inspect.isclass(thing) or inspect.isroutine(thing)) or thing.__module__ != module.__name__:
            yield name  # its parameters are listed where it is defined
            continue
        yield entry(name, thing)
        fields = {parameter.rstrip("=") for parameter in parameters(thing) or ()}
        for member in vars(thing) if inspect.isclass(thing) else ():
            if not member.startswith("_") and member not in fields:
                yield entry(f"{name}.{member}", getattr(thing, member))


def commands(command=cli, path="leu"):
    """Yields each command's words, and its arguments and flags. `=` follows a flag that takes a value, `!` a must."""
    found = []
    for one in command.params:
        if isinstance(one, click.Argument):
            found.append(one.name.upper() + "!" * one.required)
        else:
            value = "=" * (not one.is_flag and not one.count)
            found += [flag + value + "!" * one.required for flag in (*one.opts, *one.secondary_opts)]
    yield path, found
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from commands(command.get_command(context, name), f"{path} {name}")


if __name__ == "__main__":
    for path, found in commands():
        print(f"$ {path}:", *found)
    for name in modules():
        print(f"{name}:", *entries(importlib.import_module(name)))
