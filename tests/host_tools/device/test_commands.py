"""The field commands against `leu sim`."""

import csv
import json
import os
import subprocess
import sys

import pytest

from leu.sites.new import new_site
from tests.running import running, wait_for_mask


@pytest.fixture
def site(tmp_path):
    new_site("12", tmp_path / "site")
    return tmp_path / "site"


@pytest.fixture
def sim(site):
    with running(site) as process:
        yield process


def edit(site, *pairs):
    text = (site / "site.toml").read_text()
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    (site / "site.toml").write_text(text)


def digest_on(leu, sim):
    return json.loads(leu("status", "--port", sim.port, "--json").stdout)["digest"]


def test_load_shows_the_changes_then_pull_and_rollback(leu, site, sim, tmp_path):
    old = digest_on(leu, sim)
    edit(site, ("revision = 1", "revision = 2"), ("speed_kmh = 40", "speed_kmh = 50"))
    new = json.loads(leu("build", site, "-o", tmp_path / "new.leu", "--json").stdout)["digest"]
    done = leu("load", tmp_path / "new.leu", "--port", sim.port)
    assert done.returncode == 0 and "LESS RESTRICTIVE" in done.stdout and "50 km/h" in done.stdout
    assert "WARNING [wrong-side-failure]" in done.stdout and "nobody was asked" in done.stderr
    assert digest_on(leu, sim) == new != old
    assert leu("pull", "--port", sim.port, cwd=tmp_path).returncode == 0
    assert (tmp_path / f"site-r2-{new[:8]}.leu").read_bytes() == (tmp_path / "new.leu").read_bytes()
    assert json.loads(leu("rollback", "--port", sim.port, "--json").stdout)["digest"] == old


def test_another_site_needs_force_and_the_log_tells(leu, sim, tmp_path):
    new_site("1", tmp_path / "other")
    refused = leu("load", tmp_path / "other", "--port", sim.port)
    assert refused.returncode == 1 and "is for site other, and this LEU is site" in refused.stderr
    assert leu("load", tmp_path / "other", "--port", sim.port, "--force").returncode == 0
    events = [json.loads(line) for line in leu("log", "--port", sim.port, "--json").stdout.splitlines()]
    assert [event["event"] for event in events if "another site" in event["detail"]] == ["refused", "load"]
    assert all(event["time"].startswith("20") for event in events)
    rows = list(csv.DictReader(leu("log", "--port", sim.port, "--csv").stdout.splitlines()))
    assert [row["detail"] for row in rows[: len(events)]] == [event["detail"] for event in events]
    assert "with --force" in leu("log", "--port", sim.port).stdout


def test_a_damaged_image_never_leaves_the_laptop(leu, site, sim, tmp_path):
    leu("build", site, "-o", tmp_path / "a.leu")
    (tmp_path / "a.leu").write_bytes((tmp_path / "a.leu").read_bytes()[:-1])
    done = leu("load", tmp_path / "a.leu", "--port", sim.port, "--force")
    assert done.returncode == 2 and "a.leu: is damaged" in done.stderr


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("answer", "output", "status"), [(b"\n", "pipe", 1), (b"eh\ny\n", "file", 0), (b"n\n", "", 1)])
def test_load_asks_whenever_its_input_is_a_terminal(leu, site, sim, tmp_path, answer, output, status):
    old = digest_on(leu, sim)
    edit(site, ("speed_kmh = 40", "speed_kmh = 50"))
    ours, theirs = os.openpty()
    os.write(ours, answer)
    command = [sys.executable, "-m", "leu", "load", site, "--port", sim.port]
    with open(tmp_path / "log", "wb") as file:
        target = {"pipe": subprocess.PIPE, "file": file}.get(output, theirs)
        done = subprocess.run(command, stdin=theirs, stdout=target, stderr=subprocess.STDOUT, timeout=60)
    shown = done.stdout or os.read(ours, 1 << 16)
    assert done.returncode == status and b"LESS RESTRICTIVE" in shown and b"Go ahead?" in shown
    assert b"No train must be near" in shown
    assert (digest_on(leu, sim) == old) == bool(status)
    os.close(ours), os.close(theirs)


def test_keys(leu, site, sim, tmp_path, monkeypatch):
    monkeypatch.setenv("LEU_PORT", sim.port)
    key, other = tmp_path / "a.key", tmp_path / "b.key"
    assert [leu("key", "new", path).returncode for path in (key, other, key)] == [0, 0, 2]
    assert leu("key", "install", key).returncode == 0
    assert "--key" in leu("load", site, "--force").stderr
    wrong = leu("load", site, "--force", "--key", other).stderr
    assert "the key is wrong" in wrong and "This loads" not in wrong
    assert "is not a key" in leu("load", site, "--key", site / "masks.csv").stderr
    key.write_bytes(key.read_text().upper().replace("\n", "\r\n").encode("utf-16"))
    assert leu("verify", site, "--key", key).returncode == 0
    edit(site, ("revision = 1", "revision = 2"))
    assert leu("load", site, "--key", key).returncode == 0
    keyless = leu("rollback")
    assert keyless.returncode == 1 and "--key" in keyless.stderr and "This returns" not in keyless.stderr
    assert leu("key", "install", other, "--link", "--key", key).returncode == 0
    assert leu("key", "remove", "--key", key).returncode == 0
    status = json.loads(leu("status", "--json").stdout)
    assert (status["keyed"], status["link_keyed"]) == (False, True)


def test_status_and_monitor_name_the_lamps_mask_and_response(leu, sim):
    sim.stdin.write("Clear\n")
    wait_for_mask(sim.port, 8)
    status = leu("status", "--port", sim.port).stdout
    assert "A4 G on" in status and "mask 8 (Clear): Line Speed" in status and "overruns" in status
    monitor = leu("monitor", "--port", sim.port, "--seconds", 0.3).stdout
    assert "A4=on" in monitor and "mask 8 (Clear): Line Speed" in monitor and monitor.count("\n") == 1
    assert "100 km/h" in monitor
