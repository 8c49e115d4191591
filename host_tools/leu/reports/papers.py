"""A site's commissioning papers, as one HTML page that needs no other file and no script."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import jinja2

from leu.images import contents_text
from leu.images.build import build_image
from leu.images.contents import ImageOutput
from leu.images.format import digest_of, pack_image, unpack_image
from leu.pages import page_environment
from leu.proof import ERROR, Finding
from leu.proof.origin import CLAIM, DEPARTS
from leu.reports import TEMPLATES, plot
from leu.reports.failures import FailureRow, StuckInput, failure_rows, stuck_inputs
from leu.reports.lamps import lamp_kind
from leu.reports.sheet import Step, steps_to_test, wiring
from leu.responses import meaning_text
from leu.responses.meaning import Meaning, read_meaning
from leu.sites.model import CODE_WORDS, Output, Site
from leu.train import Train


@dataclass(frozen=True)
class _Telegram:
    shaped: str
    meaning: Meaning
    profile: plot.Plot | None = None


@dataclass(frozen=True)
class _Output:
    built: ImageOutput
    ranks: dict[str, int]
    responses: dict[str, _Telegram]
    default: _Telegram
    fixed: _Telegram
    failures: list[FailureRow]
    stuck: list[StuckInput]
    steps: list[Step]


def report_html(site: Site, findings: Sequence[Finding], others: int = 0) -> str:
    """Returns the page. The tables and the plots come from the packed image, so they show what its digest stands for.

    `findings` are the site's, when it is checked with that many other sites. If one is an error, the page says so in
    place of the digest.
    """
    data = pack_image(build_image(site))
    image = unpack_image(data)
    modified = any(finding.rule == DEPARTS for finding in findings)
    return (
        _environment()
        .get_template("report.html")
        .render(
            image=image,
            description=CLAIM.sub(r"Modified from circuit \g<name>", image.description, count=1)
            if modified and CLAIM.match(image.description)
            else image.description,
            modified=modified,
            examples=list(dict.fromkeys(key for _, key in site.examples)),
            train=site.train,
            other_sites=others,
            digest=digest_of(data),
            inputs=wiring(image),
            outputs=[
                _output(stated, built, site.train) for stated, built in zip(site.outputs, image.outputs, strict=True)
            ],
            findings=[(finding, _portable(finding.message, site)) for finding in findings],
            errors=sum(finding.severity == ERROR for finding in findings),
            accepted=sum(bool(finding.accepted) for finding in findings),
        )
    )


def _output(stated: Output, built: ImageOutput, train: Train) -> _Output:
    meanings = {name: read_meaning(shaped) for name, shaped in built.telegrams.items()}
    axes = plot.Axes.around(list(meanings.values()))
    return _Output(
        built,
        ranks={name: rank for rank, name in enumerate(built.telegrams, 1)},
        responses={
            name: _Telegram(
                built.telegrams[name], meaning, plot.plot_profile(meaning, axes, train) if meaning.authority_m else None
            )
            for name, meaning in meanings.items()
        },
        default=_Telegram(built.default_telegram, read_meaning(built.default_telegram)),
        fixed=_Telegram(built.fixed_telegram, read_meaning(built.fixed_telegram)),
        failures=failure_rows(stated),
        stuck=stuck_inputs(stated),
        steps=steps_to_test(built),
    )


def _portable(message: str, site: Site) -> str:
    """Names files without their folders, so that the page is the same wherever it was made."""
    for path in site.files:
        if message.startswith(f"{path}:"):
            message = path.name + message.removeprefix(str(path))
    return message


def _css_text(text: str) -> str:
    """HTML's escapes mean nothing in a style sheet, so every character gets one of CSS's."""
    return "".join(f"\\{ord(character):06x}" for character in text)


@cache
def _environment() -> jinja2.Environment:
    environment = page_environment(TEMPLATES)
    environment.globals.update(
        code_words=CODE_WORDS,
        css_text=_css_text,
        frame=plot,
        lamp_kind=lamp_kind,
        contents_text=contents_text,
        meaning_text=meaning_text,
    )
    return environment
