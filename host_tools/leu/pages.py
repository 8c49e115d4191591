"""The one set-up of Jinja, for every HTML page."""

from pathlib import Path
from typing import TYPE_CHECKING

from leu import __version__
from leu.text import plain

if TYPE_CHECKING:
    import jinja2


def page_environment(*folders: Path, show_controls: bool = False) -> "jinja2.Environment":
    """Returns an environment for the templates in `folders`, to which a caller may add its own filters and globals.

    Every value is escaped, a name that is not given is an error, and `version` is that of open-leu.
    With `show_controls`, control characters and marks of direction in a value are made visible.
    """
    import jinja2  # slow, and most commands write no page

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=_visible if show_controls else None,
    )
    environment.globals["version"] = __version__
    return environment


def _visible(value: object) -> object:
    """What a macro or a filter has marked as HTML stays HTML."""
    return value if hasattr(value, "__html__") else plain(str(value))
