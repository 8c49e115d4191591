"""A renamed module still imports by its released name, in every form."""

import subprocess
import sys

import pytest

from leu.renamed import NEW_NAMES


@pytest.mark.parametrize(("old", "new"), NEW_NAMES.items())
@pytest.mark.parametrize("form", ["import {old}; module = {old}", "from {package} import {name} as module"])
def test_an_old_name_gives_the_new_module(old, new, form):
    package, name = old.rsplit(".", 1)
    program = form.format(old=old, package=package, name=name) + f"; import {new}; assert module is {new}"
    program += f"; assert module.__spec__.name == {new!r}"
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)


def test_a_module_that_never_was_is_still_not_found():
    with pytest.raises(ModuleNotFoundError):
        import leu.sites.words  # noqa: F401
