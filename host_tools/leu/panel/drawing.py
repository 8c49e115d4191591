"""The panel's templates, and what they may call. The lamps and the plots are those of the commissioning papers."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from leu.device import status_text
from leu.device.log import EVENT_HEADINGS, event_row
from leu.errors import LeuError
from leu.images import contents_text
from leu.images.contents import ImageOutput
from leu.images.format import digest_of
from leu.pages import page_environment
from leu.reports import plot
from leu.reports.lamps import lamp_kind
from leu.reports.sheet import wiring
from leu.responses import meaning_text
from leu.responses.meaning import Meaning, read_meaning
from leu.sites.model import CODE_WORDS
from leu.train import Train
from leu.verify import records

_HERE = Path(__file__).parent


def render(name: str) -> str:
    return _environment().get_template(name).render()


def macros(name: str) -> Any:
    return _environment().get_template(name).module


def _meaning(telegram: str) -> Meaning | None:
    """An LEU takes any telegram whose check bits are right, such as one that a later release made."""
    try:
        return read_meaning(telegram)
    except LeuError:
        return None


def _plot(output: ImageOutput, meaning: Meaning, train: Train) -> plot.Plot:
    """All of an output's responses share their axes, so that a change of aspect moves only the lines."""
    axes = plot.Axes.around([each for each in map(_meaning, output.telegrams.values()) if each])
    return plot.plot_profile(meaning, axes, train)


@cache
def _environment() -> jinja2.Environment:
    environment = page_environment(_HERE / "templates", _HERE.parent / "reports" / "templates", show_controls=True)
    environment.auto_reload = False
    environment.globals.update(
        EVENT_HEADINGS=EVENT_HEADINGS,
        event_row=event_row,
        code_words=CODE_WORDS,
        contents_text=contents_text,
        digest_of=digest_of,
        frame=plot,
        lamp_kind=lamp_kind,
        meaning_text=meaning_text,
        plot_of=_plot,
        meaning_of=_meaning,
        records=records,
        status_text=status_text,
        wiring=wiring,
    )
    return environment
