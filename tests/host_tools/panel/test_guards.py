"""What the panel's server refuses, whatever the page allows."""

import http.client
import json
import random
import re
import socket
from contextlib import contextmanager
from urllib.parse import urlencode, urlsplit

import pytest

from leu.device.client import connect
from leu.device.keys import new_key
from leu.images.build import build_site
from leu.images.format import digest_of
from leu.panel import forcing, open_panel
from leu.panel.actions import ACTIONS
from leu.simulator.process import simulate
from tests.panel_page import until


class Client:
    def __init__(self, url):
        self.address = urlsplit(url)

    def ask(self, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.address.netloc)
        connection.request("GET" if body is None else "POST", path, body, headers)
        with connection.getresponse() as reply:
            return reply.status, reply.read().decode()

    def post(self, action, **fields):
        """Returns the refusal, or an empty text."""
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        status, text = self.ask(self.address.path + action, urlencode(fields), **form)
        assert status == (409 if text else 200), text
        return text

    def upload(self, name, data):
        head = f'--edge\r\nContent-Disposition: form-data; name="image"; filename="{name}"\r\n\r\n'.encode()
        form = {"Content-Type": "multipart/form-data; boundary=edge"}
        return self.ask(f"{self.address.path}open", head + data + b"\r\n--edge--\r\n", **form)[1]

    def region(self, name):
        return json.loads(self.ask(f"{self.address.path}changes")[1])["regions"].get(name, "")

    def sees(self, name, words):
        until(lambda: words in self.region(name), lambda: self.region(name))

    def number(self, name):
        return until(lambda: re.search(r'name="number" value="(\d+)"', self.region(name)))[1]

    def load(self, table, **ticks):
        return self.post("choose", table=table) or self.post("carry-out", number=self.number("proposal"), **ticks)


@contextmanager
def panel_on(port, folder, **options):
    with open_panel(port=port, folder=folder, **options) as panel:
        yield Client(panel.url)


@pytest.fixture
def old(folder):
    return (folder / "old.leu").read_bytes()


def test_only_the_page_itself_is_served(folder):
    with open_panel(folder / "old", folder=folder) as panel, open_panel(folder / "old") as second:
        client = Client(panel.url)
        own, port = client.address.path, client.address.port
        assert client.address.hostname == "127.0.0.1" and len(own) > 32
        assert client.ask(own)[0] == client.ask(own, Origin=f"http://127.0.0.1:{port}")[0] == 200
        assert client.ask(own[:-1])[0] == 308
        for path in ("", "changes", "panel.css", "static/panel.js", "record", *ACTIONS, "open"):
            for body in (None, b""):
                for start in ("/", "//", own[:-2] + "/", own[:-1] + "0/", "/%C3%A9/", urlsplit(second.url).path):
                    assert client.ask(start + path, body)[0] == 403
                for host in (f"leu.example:{port}", "127.0.0.1", f"127.0.0.1:{port}.leu.example", ""):
                    assert client.ask(own + path, body, Host=host)[0] == 403
                for origin in ("null", "http://leu.example", f"http://127.0.0.1:{port + 1}", ""):
                    assert client.ask(own + path, body, Origin=origin)[0] == 403
        assert client.ask(f"{own}static/../server.py")[0] == client.ask(f"{own}static/%2e%2e/server.py")[0] == 404
        assert {client.ask(own + action)[0] for action in ACTIONS} == {405}
        with pytest.raises(OSError):  # another address of this computer
            socket.create_connection(("127.0.0.2", port), 1)


def test_a_load_has_the_guards_of_the_command(folder, old, status_of):
    with simulate([old], jumper=False) as (signal,):
        with panel_on(signal.port, folder) as client:
            assert "Tick the box" in client.load("new")
            shown = client.number("proposal")
            assert not client.post("choose", table="other")
            assert "out of date" in client.post("carry-out", number=shown, read="on", force="on")
            assert "is for site signal-1, and this LEU is turnout-12" in client.load("other", read="on")
            assert "no sound previous table" in client.post("rollback")
            assert not client.load("new", read="on")
            assert "older revision" in client.load("old", read="on")
            assert not client.load("old", read="on", force="on")
            client.post("read-log")
            client.sees("events", "with --force")
            assert "jumper is not fitted" in client.post("consent")
            assert "jumper is not fitted" in client.post("fail", input="A4=11")
            assert "jumper is not fitted" in client.post("verify", method="bench", disconnected="on")
        assert status_of(signal.port).digest == digest_of(old)


def test_what_is_loaded_is_what_was_shown(folder, old, status_of):
    with simulate([old]) as (signal,):
        with panel_on(signal.port, folder) as client:
            client.post("choose", table="new")
            shown, settings = client.number("proposal"), folder / "new" / "site.toml"
            settings.write_text(settings.read_text().replace("kmh = 30", "kmh = 35"))
            client.sees("shelf", "new has changed since it was read")
            assert "If you load" not in client.region("proposal")
            assert "out of date" in client.post("carry-out", number=shown, read="on")
            assert not client.load("new.leu", read="on")
            client.post("choose", table="new")
            client.sees("proposal", "SAME REVISION, DIFFERENT CONTENT")
        assert status_of(signal.port).digest == digest_of((folder / "new.leu").read_bytes())


def test_a_change_needs_the_key(folder, old, status_of):
    with simulate([old]) as (signal,):
        with connect(signal.port) as leu:
            leu.set_key(new_key(folder / "depot.key"))
        for key, words in ((None, "--key"), (new_key(folder / "wrong.key"), "the key is wrong")):
            with panel_on(signal.port, folder, key=key) as client:
                client.sees("banners", "WRONG KEY" if key else "KEY NEEDED")
                assert "<button" not in client.region("signal")
                assert words in client.load("new", read="on")
                assert words in client.post("fail", input="A4=11")
            after = status_of(signal.port)
            assert (after.digest, after.bench) == (digest_of(old), False)


def test_nothing_carries_over_to_the_next_leu_on_the_port(folder, old, cable, as_a_board):
    with simulate([old]) as (first,), simulate([old]) as (second,):
        wire = cable(first.port)
        with panel_on(wire.port, folder) as client:
            assert "Disconnect the balises" in client.post("fail", input="A4=11")
            assert not client.post("consent") and not client.post("choose", table="new")
            assert "Disconnect the balises" in client.post("verify", method="bench")
            shown = client.number("proposal")
            assert not client.post("verify", method="live")
            assert "busy" in client.post("fail", input="A4=11") and "busy" in client.post("rollback")
            wire.pull()
            client.sees("results", "the connection broke")
            client.sees("banners", "LOST")
            assert "lost" in client.post("read-log")
            wire.leads_to = second.port
            client.sees("head", "Connected")
            assert "Disconnect the balises" in client.post("fail", input="A4=11")
            assert "out of date" in client.post("carry-out", number=shown, read="on")
    assert "the run stopped" in next(folder.glob("verify-*.html")).read_text("utf-8")


def test_another_site_on_the_port_is_announced_and_ends_the_comparison(folder, old, cable):
    with simulate([old]) as (first,), simulate([build_site(folder / "other")]) as (second,):
        wire = cable(first.port)
        with panel_on(wire.port, folder) as client:
            for port, swapped in ((first.port, False), (second.port, True), (second.port, True), (first.port, True)):
                assert not client.post("choose", table="new")
                client.sees("proposal", "If you load")
                wire.pull()
                client.sees("banners", "The LEU cannot be reached")
                assert "If you load" not in client.region("proposal")
                wire.leads_to = port
                client.sees("head", "Connected")
                assert "If you load" not in client.region("proposal")
                assert ("ANOTHER LEU" in client.region("banners")) == swapped
            client.sees("banners", "this was signal-1, and now it is turnout-12")
            assert not client.post("accept-swap") and "ANOTHER LEU" not in client.region("banners")


def test_a_verdict_is_only_for_the_table_that_was_tested(folder, old):
    with simulate([old]) as (signal,), panel_on(signal.port, folder) as client:
        assert not client.post("choose", table="old") and not client.post("verify", method="bench", tester="Me")
        client.sees("results", "PASS")
        client.sees("test", 'value="Me"')
        for table, earlier in (("new", True), ("old.leu", False), ("", True), ("old", False)):
            client.post("choose", table=table)
            assert ("AN EARLIER RESULT" in client.region("results")) == earlier
        with (folder / "old" / "masks.csv").open("a") as masks:
            masks.write("\n")
        client.sees("results", "AN EARLIER RESULT")
        assert "runs this table" not in client.region("shelf")


def test_the_word_for_the_balises_lapses(folder, old, as_a_board, monkeypatch):
    with simulate([old]) as (signal,), panel_on(signal.port, folder) as client:
        monkeypatch.setattr(forcing, "CONSENT_S", 0)
        assert not client.post("consent")
        assert "Disconnect the balises" in client.post("fail", input="A4=11")


def test_a_live_test_takes_no_forced_inputs_and_no_late_answer(folder, old):
    with simulate([old]) as (signal,), panel_on(signal.port, folder) as client:
        assert "No table is chosen" in client.post("verify", method="live")
        signal.set_inputs({"A3": "11"})
        client.sees("row-1-3", "Sending")
        assert not client.post("choose", table="old") and not client.post("fail", input="B5=11")
        client.sees("row-1-3", "Sending")  # the other lamps stay as they were
        assert "Release them first" in client.post("verify", method="live")
        assert not client.post("release") and not client.post("verify", method="live")
        first = client.number("test")
        for _ in range(3):
            client.post("answer", number=first, shown="no")
        client.sees("test", "Show mask 2")
        client.post("answer", number=client.number("test"), shown="no")
        client.sees("test", "Show mask 3")


def test_only_listed_tables_and_sound_images_are_read(folder, old):
    with open_panel(folder / "old", folder=folder / "other") as panel:
        client = Client(panel.url)
        for name in ("../new.leu", str(folder / "new.leu"), ""):
            assert "No table is chosen" in client.post("choose", table=name)
        assert not client.upload("old.leu", old)
        assert "cut.leu: " in client.upload("cut.leu", old[:-9])
        assert not client.region("proposal").count("carry-out")  # nor is the table before it still offered
        assert "is not an LEU image" in client.upload("masks.csv", b"Mask,A1")
        assert "larger than any image" in client.upload("large.leu", old * 1000)
        assert "No table is chosen" in client.post("verify", method="live")


def test_no_form_makes_it_fail(folder):
    rng = random.Random(15)
    names = ["mask", "digest", "input", "cut", "mend", "number", "read", "force", "table", "method", "shown", "suffix"]
    values = [
        "",
        "0",
        "1",
        "1-1",
        "-1",
        "²",
        "A1=11",
        "A1=",
        "N9=00",
        "A1=XX",
        "new",
        "live",
        "no",
        ".csv",
        "\0",
        "9" * 5000,
    ]
    with open_panel(folder / "other", folder=folder) as panel:
        client = Client(panel.url)
        for _ in range(300):
            client.post(rng.choice(list(ACTIONS)), **{name: rng.choice(values) for name in rng.sample(names, 8)})
        client.sees("head", "Connected")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nowhere"], "nowhere: no such file"),
        (["--port", "socket://127.0.0.1:{closed}"], "nothing listens"),
        (["old", "--listen", "{taken}"], "is not free"),
        (["old", "--key", "old.leu"], "old.leu: "),
    ],
)
def test_bad_input_gets_one_message(leu, folder, arguments, words):
    with socket.create_server(("127.0.0.1", 0)) as taken, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        ports = {"taken": taken.getsockname()[1], "closed": closed.getsockname()[1]}
        done = leu("panel", "--no-browser", "--json", *(each.format(**ports) for each in arguments), cwd=folder)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1) and words in done.stderr
