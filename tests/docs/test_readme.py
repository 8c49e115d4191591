"""The README's `leu` commands work, one after another, in a clone."""

import shlex
import shutil

from tests.docs.pages import REPO, nodes, tree
from tests.docs.reader import Reader


def test_the_readmes_commands_work(tmp_path):
    shutil.copytree(REPO / "examples", tmp_path / "examples")
    lines = [line for block in nodes(tree(REPO / "README.md"), "fence") for line in block.content.splitlines()]
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("leu ")]
    assert commands
    with Reader(tmp_path) as reader:
        for arguments in commands:
            reader.first.run(reader.leu + arguments)
            if arguments[0] in ("sim", "panel") and "--trace" not in arguments:
                reader.first.answered(r"Ctrl-C|mask \d")
                reader.first.interrupt()
        reader.first.finish()
