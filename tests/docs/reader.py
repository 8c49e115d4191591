"""Does what a tutorial says, from its Markdown alone.

    ```sh          Commands, one a line. After `sh`, which is all that GitHub shows, may come `window=2`, `exit=1`,
                   `board` (only with a Pico) or `install` (left to test_install.py).
    ```text        Lines that the window must then show, in this order. … stands for any text.
    > **With no board,** and > **With a board,** are for one kind of reader each.

Other things are told in sentences. `PHRASES`, here and in browsing.py, has the wording that is understood.
"""

import csv
import os
import re
import shlex
import socket
import sys

from tests.board.pico.rig import EMULATOR
from tests.docs import browsing
from tests.docs.pages import REPO, nodes, tree, words
from tests.docs.window import Window

TUTORIAL_PORT = "7700"
# What PowerShell, cmd and sh all read in the same way.
PORTABLE = re.compile(r'(leu|uv|pipx)( [\w./:-]+| "[\w ]+")+')

PHRASES = {
    "open": r"[Oo]pen `([^`]+)`",
    "change": r"change `([^`]+)` to `([^`]+)`( in both places)?",
    "replace": r"Replace everything in `([^`]+)` with this",
    "compare": r"you will see this table",
    "delete": r"Delete ((?:`[^`]+`(?:, | and )?)+)",
    "view": r"Double-click `([^`]+)`",
    "add_options": r"From now on, add `([^`]+)` to each command",
    "type": r"[Tt]ype `([^`]+)`( in the second window)?",
    "press_enter": r"press Enter in the first window",
    "repeat": r"Do the same with ((?:`[^`]+`(?:, | and )?)+)",
    "interrupt": r"[Pp]ress Ctrl-C",
}


def rows(table):
    return [[words(cell) for cell in row.children] for row in nodes(table, "tr")]


class Reader:
    """A reader with no board. Each phrase is a method. With no browser, what is done in one is passed over."""

    phrases = PHRASES
    not_for_me = "With a board"

    def __init__(self, folder, browser=None, **environment):
        environment = {name: value for name, value in os.environ.items() if name not in ("LEU_PORT", "LEU_KEY")} | (
            {"BROWSER": "true"} | environment
        )
        self.folder, self.browsing = folder, browser and browsing.Browsing(browser)
        self.first, self.second = Window(folder, environment), Window(folder, environment)
        self.window, self.options, self.file = self.first, [], None
        self.leu = [sys.executable, "-m", "leu"]
        with socket.create_server(("127.0.0.1", 0)) as free:  # so that tutorials can be tested side by side
            self.port = str(free.getsockname()[1])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.first.close()
        self.second.close()

    def follow(self, page):
        self._read(tree(page))
        self.first.finish()

    def _read(self, parent):
        for self.node in parent.children:
            if self.node.type == "fence":
                self._block(*self.node.info.split(), lines=self.node.content.splitlines())
            elif self.node.type == "inline":
                self._sentences(" ".join(self.node.content.split()))
            elif self.node.type != "blockquote" or not words(self.node).startswith(self.not_for_me):
                self._read(self.node)

    def _block(self, language, *marks, lines):
        if language == "text":
            for line in lines if self.window else ():
                self.window.see(line.replace(f":{TUTORIAL_PORT}", f":{self.port}"))
            return
        assert language == "sh" and set(marks) <= {"window=2", "exit=1", "board", "install"}
        assert all(map(PORTABLE.fullmatch, lines)), f"not the same in every shell: {lines}"
        if "install" in marks or ("board" in marks and self.not_for_me == Reader.not_for_me):
            self.window = None
            return
        self.window = self.second if "window=2" in marks else self.first
        for line in lines:
            self.run(line, status=int("exit=1" in marks))

    def run(self, line, status):
        self.first.finish()
        arguments = shlex.split(line)[1:] + self.options * (self.window is self.first)
        self.window.run(self.leu + [word.replace(TUTORIAL_PORT, self.port) for word in arguments], status)
        if arguments[0] == "sim":
            self.window.answered(r"mask \d")
        elif arguments[0] == "panel":
            url = self.window.answered(r"(?s)(http://\S+).*Ctrl-C")[1]
            if self.browsing:
                self.browsing.open_panel(url)

    def _sentences(self, text):
        self.said = text
        found = [
            (match, getattr(doer, name))
            for doer in filter(None, (self, self.browsing))
            for name, phrase in doer.phrases.items()
            for match in re.finditer(phrase, text)
        ]
        for match, do in sorted(found, key=lambda each: each[0].start()):
            do(*match.groups())

    def _table_below(self):
        assert self.node.parent.next_sibling.type == "table"
        return rows(self.node.parent.next_sibling)

    def open(self, name):
        self.first.finish()
        self.file = self.folder / name
        assert self.file.is_file()

    def change(self, old, new, twice):
        text = self.file.read_text(encoding="utf-8")
        assert text.count(old) == (2 if twice else 1), f"{old} in {text}"
        self.file.write_text(text.replace(old, new), encoding="utf-8")

    def replace(self, name):
        self.open(name)
        with self.file.open("w", newline="", encoding="cp1252") as file:  # as Excel saves it
            csv.writer(file).writerows(self._table_below())
        finished = REPO / "docs" / "tutorials" / "line-tables" / self.file.name  # for a reader with no Excel
        assert list(csv.reader(finished.read_text(encoding="utf-8").splitlines())) == self._table_below()

    def compare(self):
        assert list(csv.reader(self.file.read_text(encoding="utf-8-sig").splitlines())) == self._table_below()

    def delete(self, names):
        for name in re.findall("`([^`]+)`", names):
            (self.folder / name).unlink()

    def view(self, name):
        self.open(name)
        if self.browsing:
            self.browsing.open_file(self.file)

    def add_options(self, options):
        self.options = options.split()

    def type(self, line, in_second):
        if self.first.process and "panel" not in self.first.process.args:
            self.first.ready()
        self.window = self.second if in_second else self.first
        self.window.type(line)
        if line == "quit":
            self.window.finish()
        elif in_second:
            self.window.answered(r"output \d .*\n")

    def press_enter(self):
        self.type("", in_second=False)

    def repeat(self, lines):
        sentence = re.search(r"Type `\w+`([^.]*)\. Do the same", self.said)[1]
        for line in re.findall("`([^`]+)`", lines):
            self._sentences(f"Type `{line}`{sentence}")

    def interrupt(self):
        self.first.interrupt()


class ReaderWithPico(Reader):
    """A reader whose board is an emulated Pico."""

    phrases = PHRASES | {
        "download": r"rename it `([^`]+)`",
        "drag": r"Drag `([^`]+)` onto that drive",
        "switch": r"(Close|Open) the switch on (A\d)",
        "button": r"(hold it down|Let the button go)",
        "pull_jumper": r"Pull out the jumper",
    }
    not_for_me = "With no board"

    def __init__(self, folder, browser, rig, micropython):
        super().__init__(folder, browser)
        self.rig, self.micropython = rig, micropython

    def download(self, name):
        (self.folder / name).write_bytes(self.micropython.read_bytes())

    def drag(self, name):
        self.open(name)
        self.pico = self.rig.add(self.file)
        self.pico.jumper(True)
        self.rig.run(3000)
        self.first.environment["LEU_PORT"] = self.pico.port  # the emulator is no USB device, so it cannot be found
        self.leu = [sys.executable, str(EMULATOR.with_name("host.py")), str(self.rig.ask("clock"))]

    def switch(self, verb, name):
        self.pico.set(**{name: "on" if verb == "Close" else "off"})
        self.rig.run(500)

    def button(self, verb):
        self.pico.set(A3="fault" if verb.startswith("hold") else "off")

    def pull_jumper(self):
        self.first.finish()
        self.pico.jumper(False)
        self.rig.run(500)
