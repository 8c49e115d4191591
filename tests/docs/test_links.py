"""Every link and picture resolves, and no page or picture is left over."""

import re
from collections import Counter
from urllib.parse import unquote, urlsplit

import pytest

from tests.docs.pages import REPO, files, name_of, nodes, parse, tree, words

PAGES = files(".md")


def anchors(root):
    """GitHub's rule: lower case, no punctuation but - and _, a hyphen for each space, and a number for a repeat."""
    seen, found = Counter(), set()
    for heading in nodes(root, "heading"):
        slug = re.sub(r"[^\w\- ]", "", words(heading).lower()).replace(" ", "-")
        found.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
        seen[slug] += 1
    return found | set(_attributes(root, "id|name"))


def _attributes(root, names):
    html = " ".join(node.content for node in nodes(root, "html_block", "html_inline"))
    return re.findall(rf'\b(?:{names})="([^"]*)"', html)


def links(page):
    """Yields the file and the anchor of each link or picture that stays within the repository."""
    root = tree(page)
    addresses = [node.attrs.get("href", node.attrs.get("src")) for node in nodes(root, "link", "image")]
    for address in map(urlsplit, addresses + _attributes(root, "href|src")):
        if not address.scheme:
            yield (page.parent / unquote(address.path)).resolve() if address.path else page, unquote(address.fragment)


def broken_links(page):
    return [
        f"{target.name}#{anchor}".rstrip("#")
        for target, anchor in links(page)
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(tree(target)))
    ]


def test_anchors_follow_githubs_rule():
    page = parse("# `leu eval`\n## 1. Don't-care, *or* M_MCOUNT\n## Speed\n## Speed\n## A & B\n```\n# code\n```")
    assert anchors(page) == {"leu-eval", "1-dont-care-or-m_mcount", "speed", "speed-1", "a--b"}


def test_a_broken_link_is_found(tmp_path):
    page = tmp_path / "a.md"
    page.write_text("# A\n[x](#a) [x](a.md#b) [x\ny](gone.md) ![x](gone.png) `[x](code.md)` [x](https://example.org/x)")
    assert broken_links(page) == ["a.md#b", "gone.md", "gone.png"]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_resolve(page):
    assert broken_links(page) == []
    assert [target for target, _ in links(page) if not target.is_relative_to(REPO)] == []
    assert [picture.attrs["src"] for picture in nodes(tree(page), "image") if not picture.content] == [], "no alt text"


def test_every_page_can_be_reached_from_the_readme():
    reached = [REPO / "README.md"]
    for page in reached:
        reached += {target for target, _ in links(page) if target in PAGES} - set(reached)
    assert [name_of(page) for page in files(".md", root=REPO / "docs") if page not in reached] == []


def test_every_picture_is_used():
    used = {target for page in PAGES for target, _ in links(page)}
    pictures = files(".png", ".svg", ".jpg", ".gif", root=REPO / "docs")
    assert pictures and [name_of(picture) for picture in pictures if picture not in used] == []


def test_the_pages_that_source_code_mentions_exist():
    sources = files(".py", ".c", ".h", ".js", ".html", ".j2", ".toml", ".cir", ".lib", ".csv", "Makefile", "run")
    mentions = [
        (source, REPO / page, anchor)
        for source in sources
        if not source.is_relative_to(REPO / "tests")  # which make up pages of their own
        for page, anchor in re.findall(r"(?<![\w/])(docs/[\w/-]+\.md)(?:#([\w-]+))?", source.read_text("latin-1"))
    ]
    assert mentions
    assert [
        f"{name_of(source)}: {name_of(page)} {anchor}"
        for source, page, anchor in mentions
        if not page.exists() or (anchor and anchor not in anchors(tree(page)))
    ] == []
