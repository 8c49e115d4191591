"""A terminal window, in which commands are typed one after another."""

import os
import re
import select
import signal
import subprocess
import time

import pytest

PATIENCE_S = 120
_QUESTION = re.compile(r"(\[y/N\]:|q quits\.)\s*$")
_ESCAPE = re.compile(r"\x1b\[[\d;?]*[A-Za-z]|\r")


def pattern(line):
    """Matches a whole line of output. Spaces may differ in number, and … stands for any text."""
    parts = (r"\s+".join(map(re.escape, part.split())) for part in line.split("…"))
    return re.compile(rf"^ *{'.*'.join(parts)} *$", re.MULTILINE)


def _heed_ctrl_c():
    """Tests that were started in the background ignore it, and so would their commands."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Window:
    def __init__(self, folder, environment):
        if not hasattr(os, "openpty"):
            pytest.skip("typing into a command needs a pseudo-terminal, which this system lacks")
        self.folder, self.environment = folder, environment | {"TERM": "dumb", "COLUMNS": "200"}
        self.keyboard, self._screen = os.openpty()
        self.process, self._status = None, 0
        self._shown, self._seen, self._typed = b"", 0, 0

    @property
    def text(self):
        return _ESCAPE.sub("", self._shown.decode(errors="replace"))

    def run(self, command, status=0):
        """Starts a command once the one before has ended. `finish` checks that it ends with `status`."""
        self.finish()
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), self._screen)
        self.process = subprocess.Popen(
            command, cwd=self.folder, env=self.environment, preexec_fn=_heed_ctrl_c, **streams
        )
        self._status, self._typed = status, len(self.text)

    def finish(self):
        if self.process:
            self.wait(lambda: self.process.poll() is not None, "the command's end")
            assert self.process.returncode == self._status and "Traceback" not in self.text, self.text
            self.process = None

    def see(self, line):
        """Waits for a line, below the last one that was seen."""
        found = self.wait(lambda: pattern(line).search(self.text, self._seen), line)
        self._seen = found.end()
        return found[0]

    def answered(self, ending):
        """Waits until what has been shown since the last typing matches `ending`."""
        return self.wait(lambda: re.search(ending, self.text[self._typed :]), ending)

    def ready(self):
        """Waits until the command asks a question, or ends."""
        if self.process:
            self.wait(lambda: _QUESTION.search(self.text, self._typed) or self.process.poll() is not None, "a question")

    def type(self, line):
        self._typed = len(self.text)
        os.write(self.keyboard, f"{line}\n".encode())

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        self.finish()

    def wait(self, condition, what):
        deadline = time.monotonic() + PATIENCE_S
        while True:
            ended = not self.process or self.process.poll() is not None
            while select.select([self.keyboard], [], [], 0.02)[0]:
                self._shown += os.read(self.keyboard, 65_536)
            if (result := condition()) and (ended or self.process.poll() is None):  # or read its last words first
                return result
            assert not ended and time.monotonic() < deadline, f"never saw: {what}\nThe window shows:\n{self.text}"

    def close(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
            self.process.wait(20)
        os.close(self.keyboard)
        os.close(self._screen)
