"""The night's first step, from a clean copy and with no C compiler. It downloads packages, so it runs only on request:

TRY_INSTALLERS=1 pytest tests/docs/test_install.py
"""

import os
import shlex
import shutil
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.docs.pages import REPO, nodes, tree
from tests.docs.reader import Reader
from tests.docs.window import Window

NIGHT = REPO / "docs" / "tutorials" / "night.md"


@pytest.mark.parametrize("installer", ["uv", "pipx"])
def test_install_and_work_the_night(installer, tmp_path):
    if not (os.environ.get("TRY_INSTALLERS") and shutil.which(installer)):
        pytest.skip(f"set TRY_INSTALLERS=1, with {installer} on PATH")
    left_out = shutil.ignore_patterns(".*", "build", "node_modules", "*.egg-info", "*.so", "__pycache__")
    download = shutil.copytree(REPO, tmp_path / "download", ignore=left_out)
    home, programs, work = (tmp_path / name for name in ("home", "programs", "work"))
    for folder in (home, programs, work):
        folder.mkdir()
    for name, program in (installer, shutil.which(installer)), ("python3", sys.executable), ("bash", "/bin/bash"):
        (programs / name).symlink_to(Path(program).resolve())
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "PIPX_", "UV_TOOL"))
    }
    environment |= {"HOME": str(home), "PATH": str(programs), "SHELL": "/bin/bash", "CC": "no-compiler"}

    (block,) = [block for block in nodes(tree(NIGHT), "fence") if block.content.startswith(installer)]
    with closing(Window(download, environment)) as window:
        for line in block.content.splitlines():
            window.run(shlex.split(line))
        window.finish()
        for line in block.next_sibling.content.splitlines():
            window.see(line)
    assert not list(home.glob("**/eurobalise/coding/_native*.so"))

    with Reader(work, PATH=str(programs)) as reader:
        reader.leu = [str(home / ".local" / "bin" / "leu")]
        reader.follow(NIGHT)
