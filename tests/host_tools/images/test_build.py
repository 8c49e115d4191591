import json
import shutil

import pytest

import eurobalise
from leu.errors import LeuError
from leu.flashing.uf2 import join_uf2
from leu.flashing.uf2_blocks import pack_uf2
from leu.images import saving
from leu.images.build import build_site, open_image
from leu.images.format import digest_of, unpack_image
from leu.sites.circuits import circuits
from leu_firmware.image_format import MAX_SITE_TELEGRAMS
from tests.host_tools.images.folders import edit, largest_site, standard_site


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.fixture
def folder(tmp_path):
    return standard_site(tmp_path / "S12")


@pytest.fixture
def network(tmp_path):
    for circuit in ("1", "12", "21"):
        standard_site(tmp_path / "network" / "north" / f"S{circuit}", circuit)
    return tmp_path / "network"


def test_the_same_site_gives_the_same_bytes_wherever_it_is(leu, folder, tmp_path):
    record = json.loads(leu("build", folder, "-o", tmp_path / "a.leu", "--json").stdout)
    moved = shutil.copytree(folder, tmp_path / "elsewhere")
    assert leu("build", ".", cwd=moved).returncode == 0
    data = (tmp_path / "a.leu").read_bytes()
    assert data == (moved / "S12.leu").read_bytes() == open_image(folder / "site.toml")[1]
    assert record["digest"] == digest_of(data)


def test_the_telegrams_for_the_balises_are_beside_the_image(leu, folder, tmp_path):
    leu("build", folder, "-o", tmp_path / "out" / "a.leu")
    image, data = open_image(tmp_path / "out" / "a.leu")
    title, controlled, default, other, fixed = (tmp_path / "out" / "a.balises.txt").read_text().splitlines()
    assert (default, fixed) == (image.outputs[0].default_telegram, image.outputs[0].fixed_telegram)
    assert digest_of(data) in title and "balise 1 of 2" in controlled and "balise 2 of 2" in other
    assert leu("telegram", "check", tmp_path / "out" / "a.balises.txt").returncode == 0


def test_every_standard_circuit_builds_sound_telegrams(tmp_path):
    for circuit in circuits():
        (built,) = unpack_image(build_site(standard_site(tmp_path / circuit, circuit))).outputs
        for telegram in (*built.telegrams.values(), built.default_telegram):
            assert eurobalise.decode(telegram).notes == ()
            assert eurobalise.check_group([telegram, built.fixed_telegram]) == []


def test_the_largest_site_builds(tmp_path):
    image = unpack_image(build_site(largest_site(tmp_path / "largest")))
    assert [(len(output.masks), len(output.telegrams)) for output in image.outputs] == [
        (64, MAX_SITE_TELEGRAMS // 4)
    ] * 4


@pytest.mark.parametrize(
    ("file", "old", "new", "status", "named"),
    [
        ("masks.csv", "XX,XX,RH Turnout Speed", "XX,XX,Line Speed", 1, "masks.csv"),
        ("site.toml", "line_speed_kmh = 100", "line_speed_kmh = 700", 1, "track.line_speed_kmh"),
        ("site.toml", "line_speed_kmh", "linespeed", 2, "linespeed"),
    ],
)
def test_an_error_leaves_the_old_files_alone(leu, folder, tmp_path, file, old, new, status, named):
    (tmp_path / "a.leu").write_bytes(b"old")
    edit(folder / file, old, new)
    done = leu("build", folder, "-o", tmp_path / "a.leu", "--json")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (status, "", 1)
    assert named in done.stderr
    assert (names(tmp_path), (tmp_path / "a.leu").read_bytes()) == (["S12", "a.leu"], b"old")


@pytest.mark.parametrize(
    "options",
    [
        ("-o", "S12/site.toml"),
        ("-o", "S12/masks.csv"),
        ("-o", "S12/masks.csv/a.leu"),
        ("-o", "a.uf2"),
        ("--board", "pico"),
        ("--uf2", "absent.uf2"),
        ("--uf2", "S12/masks.csv", "-o", "a.uf2"),
    ],
)
def test_a_mistaken_option_changes_nothing(leu, folder, tmp_path, options):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    done = leu("build", "S12", *options, cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_the_file_for_a_pico_holds_the_image_that_the_site_builds(leu, folder, tmp_path):
    banner = b"MicroPython v1.26.0 on 2025-08-09; Raspberry Pi Pico with RP2040".ljust(256, b"\0")
    micropython = tmp_path / "micropython.uf2"
    micropython.write_bytes(pack_uf2({0x10000000: banner}, 0xE48BFF56))
    done = leu("build", folder, "--uf2", micropython, "--board", "pico", "-o", tmp_path / "S12.uf2", "--json")
    assert json.loads(done.stdout)["digest"] == digest_of(build_site(folder))
    assert (tmp_path / "S12.uf2").read_bytes() == join_uf2(micropython, build_site(folder))
    other = shutil.copy(micropython, tmp_path / "other.uf2")
    written = [
        leu("build", folder, "--uf2", micropython, "-o", path) for path in (micropython, other, tmp_path / "S12.uf2")
    ]
    assert [done.returncode for done in written] == [2, 2, 0]
    edit(folder / "site.toml", "revision = 1", "revision = 2")
    assert "S12-revision-1.uf2" in leu("build", folder, "--uf2", micropython, "-o", tmp_path / "S12.uf2").stderr
    (tmp_path / "S12.balises.txt").unlink()
    edit(folder / "site.toml", "revision = 2", "revision = 3")
    assert "S12-2.uf2" in leu("build", folder, "--uf2", micropython, "-o", tmp_path / "S12.uf2").stderr


@pytest.mark.parametrize("before", [None, b"old"])
def test_the_two_files_change_together_or_not_at_all(tmp_path, monkeypatch, before):
    def write_all_but_an_image(path, content, write=saving.write_atomic):
        if path.suffix == ".leu":
            raise LeuError("the disk is full")
        write(path, content)

    monkeypatch.setattr(saving, "write_atomic", write_all_but_an_image)
    if before:
        (tmp_path / "a.balises.txt").write_bytes(before)
    with pytest.raises(LeuError):
        saving.save_build(tmp_path / "a.leu", b"new", "new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == ([before] if before else [])


@pytest.mark.parametrize(
    ("site_id", "stem"), [("SN-12.3", "SN-12.3"), ("../up main", "_._up_main"), ("C:\\a", "C__a"), ("aux", "_aux")]
)
def test_any_id_names_a_plain_file(site_id, stem):
    assert saving.file_stem(site_id) == stem


def test_a_network_gives_each_site_the_image_that_it_has_alone(leu, network, tmp_path):
    done = leu("build", network, "-o", tmp_path / "out", "--json")
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert (done.returncode, [record["site"] for record in records]) == (0, ["S1", "S12", "S21"])
    for record in records:
        data = (tmp_path / "out" / f"{record['site']}.leu").read_bytes()
        assert (data, digest_of(data)) == (build_site(network / "north" / record["site"]), record["digest"])
    assert leu("build", network, "-o", tmp_path / "a.leu").returncode == 2


@pytest.mark.parametrize("site_id", ["Copy", "s12"])
def test_sites_that_clash_get_no_image_and_the_others_do(leu, network, tmp_path, site_id):
    copy = network / "copy"
    if site_id == "Copy":
        edit(shutil.copytree(network / "north" / "S12", copy) / "site.toml", 'id = "S12"', 'id = "Copy"')
    else:
        edit(standard_site(copy) / "site.toml", 'id = "copy"', 'id = "s12"')
    done = leu("build", network, "-o", tmp_path / "out")
    assert (done.returncode, done.stderr.count("error: ")) == (1, 2)
    assert names(tmp_path / "out") == ["S1.balises.txt", "S1.leu", "S21.balises.txt", "S21.leu"]


def test_a_site_that_cannot_be_read_does_not_stop_the_others(leu, network, tmp_path):
    (network / "north" / "S1" / "site.toml").unlink()
    done = leu("build", network, "-o", tmp_path / "out")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (2, f"Built 2 of 3 sites into {tmp_path / 'out'}")


@pytest.mark.parametrize("whole_network", [False, True])
@pytest.mark.parametrize("earlier", ["own", "pulled", "pulled over its own", "another site's"])
def test_a_build_keeps_an_image_that_it_did_not_make_for_that_site(leu, network, tmp_path, earlier, whole_network):
    site, out = network / "north/S12", tmp_path / "out"
    leu("build", network / "north/S1" if earlier == "another site's" else site, "-o", out / "S12.leu")
    if earlier == "pulled":
        (out / "S12.balises.txt").unlink()
    elif earlier == "pulled over its own":
        edit(site / "site.toml", "revision = 1", "revision = 7")
        (out / "S12.leu").write_bytes(build_site(site))
        edit(site / "site.toml", "revision = 7", "revision = 1")
    before = {path.name.replace("S12", "S12-2"): path.read_bytes() for path in out.iterdir()}
    edit(site / "site.toml", "revision = 1", "revision = 2")
    done = leu("build", network if whole_network else site, "-o", out)
    assert (done.returncode, (out / "S12.leu").read_bytes()) == (0, build_site(site))
    kept = {"own": [], "another site's": list(before)}.get(earlier, ["S12-2.leu"])
    assert {path.name: path.read_bytes() for path in out.glob("S12-2*")} == {name: before[name] for name in kept}
    assert done.stderr.count("and is kept as") == len(kept)
    assert (out / "S12-revision-1.leu").exists() == (earlier == "own" and not whole_network)


def test_a_build_keeps_each_other_revision_once(leu, network, tmp_path):
    site, out, built = network / "north/S12", tmp_path / "out", {}
    for old, new in ((1, 1), (1, 1), (1, 2), (2, 1), (1, 2)):
        edit(site / "site.toml", f"revision = {old}", f"revision = {new}")
        done = leu("build", site, "-o", out / "a.leu")
        assert (f"is kept as {out / f'a-revision-{old}.leu'}" in done.stderr) == (old != new)
        built |= {f"a-revision-{new}{end}": (out / f"a{end}").read_bytes() for end in (".leu", ".balises.txt")}
    assert {path.name: path.read_bytes() for path in out.glob("a-*")} == built


@pytest.mark.parametrize(
    ("mine", "output"), [("notes.leu", "notes.leu"), ("S12.balises.txt", "S12.leu"), ("S12.balises.txt", ".")]
)
def test_a_build_replaces_no_file_of_the_users(leu, network, tmp_path, mine, output):
    (tmp_path / mine).write_text("Mine")
    done = leu("build", network if output == "." else network / "north/S12", "-o", output, cwd=tmp_path)
    assert (done.returncode, "would be lost" in done.stderr) == (2, True)
    assert (sorted(names(tmp_path)), (tmp_path / mine).read_text()) == (sorted([mine, "network"]), "Mine")
