"""The repository's Markdown, parsed as GitHub parses it."""

import os
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

REPO = Path(__file__).resolve().parents[2]
_NOT_OURS = ("build", "dist", "node_modules", "venv", "__pycache__")


def files(*suffixes, root=REPO):
    """The project's own files. It asks no Git, since a download has none."""
    found = []
    for folder, folders, names in os.walk(root):
        hidden = [name for name in folders if name.startswith(".") and name != ".ci"]
        folders[:] = [name for name in folders if name not in (*_NOT_OURS, *hidden) and not name.endswith(".egg-info")]
        found += [Path(folder, name) for name in names if name.endswith(suffixes)]
    return sorted(found)


def name_of(path):
    return path.relative_to(REPO).as_posix()


def parse(text):
    return SyntaxTreeNode(MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(text))


@cache
def tree(page):
    return parse(page.read_text(encoding="utf-8"))


def nodes(root, *types):
    return [node for node in root.walk() if node.type in types]


def words(node):
    """The text as the reader sees it."""
    return "".join(part.content or " " for part in nodes(node, "text", "code_inline", "softbreak") if _shows(part))


def _shows(part):
    return part.content or part.type == "softbreak"
