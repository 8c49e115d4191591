"""Every `leu` command and option that a page shows, in a block or in a sentence, exists."""

import re
import shlex

import click
import pytest

from leu.cli import cli
from tests.docs.pages import files, name_of, nodes, tree

_COMMAND = re.compile(r"(?:^\s*(?:\$ )?|\| |&& )(?:\S*bin/)?leu ((?:\"[^\"]*\"|'[^']*'|[^|&#>\"'])*)")


def commands(root):
    """Yields the arguments of each `leu` command."""
    for node in nodes(root, "fence", "code_block", "code_inline"):
        if node.type != "fence" or node.info != "python":
            for line in node.content.replace("\\\n", " ").splitlines():
                for arguments in _COMMAND.findall(line):
                    yield [word.strip("[]") for word in shlex.split(arguments)]


def unknown(arguments):
    """The first word that the command line would not know, if any. Capitals and … stand for anything."""
    command = cli
    for word in arguments:
        context = click.Context(command, help_option_names=["-h", "--help"])
        if re.match(r"--?[a-z]", word):
            options = [name for option in command.get_params(context) for name in option.opts + option.secondary_opts]
            if word.partition("=")[0] not in options:
                return word
        elif isinstance(command, click.Group):
            if word.isupper() or word == "…":
                return None
            if not (command := command.get_command(context, word)):
                return word
    return None


@pytest.mark.parametrize(
    ("line", "word"),
    [("line prove x --json", None), ("line proof x", "proof"), ("load x --live", "--live"), ("sim -q", "-q")],
)
def test_an_unknown_word_is_found(line, word):
    assert unknown(line.split()) == word


@pytest.mark.parametrize("page", files(".md"), ids=name_of)
def test_commands_and_options_exist(page):
    assert [f"{word} in: leu {' '.join(shown)}" for shown in commands(tree(page)) if (word := unknown(shown))] == []
