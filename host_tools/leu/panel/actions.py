"""What each form of the page asks of the visit. Every field is checked here, since the page is not trusted."""

from collections.abc import Callable, Mapping

from leu.device.levels import state_of
from leu.errors import LeuError
from leu.panel.forcing import Inputs
from leu.panel.visit import Visit
from leu.sites.model import CODES, INPUTS

Form = Mapping[str, str]

_OUT_OF_DATE = "The page was out of date, so nothing was done. Try again."


def _number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise LeuError(_OUT_OF_DATE)
    return int(text)


def _one_of(text: str, *choices: str) -> str:
    if text not in choices:
        raise LeuError(_OUT_OF_DATE)
    return text


def _show(visit: Visit, form: Form) -> None:
    seen = visit.connection.require()
    outputs = seen.image.outputs if seen.image and form.get("digest") == seen.status.digest else ()
    masks = {f"{output.number}-{mask.number}": mask for output in outputs for mask in output.masks}
    mask = masks[_one_of(form.get("mask", ""), *masks)]
    visit.force(lambda inputs: inputs.showing(state_of(mask)))


def _show_asked(visit: Visit, form: Form) -> None:
    question = visit.run.question if visit.run else None
    if question is None or (mask := question.mask) is None:
        raise LeuError(_OUT_OF_DATE)
    visit.force(lambda inputs: inputs.showing(state_of(mask)))


def _fail(visit: Visit, form: Form) -> None:
    name, _, code = form.get("input", "").partition("=")
    name, code = _one_of(name, *INPUTS), _one_of(code, "", *CODES)
    visit.force(lambda inputs: inputs.failing(name, code or None))


def _link(visit: Visit, form: Form) -> None:
    image = visit.connection.require().image
    sites = {str(place): source.site for place, source in enumerate(image.look_ahead.sources if image else ())}
    site = sites[_one_of(form.get("cut") or form.get("mend", ""), *sites)]
    visit.force(lambda inputs: inputs.cutting(site, "cut" in form))


def _carry_out(visit: Visit, form: Form) -> None:
    if "read" not in form:
        raise LeuError("Nothing was changed. Tick the box to say that you have read what changes.")
    visit.carry_out(_number(form.get("number", "")), "force" in form)


def _cancel(visit: Visit, form: Form) -> None:
    visit.proposal = None


def _accept_swap(visit: Visit, form: Form) -> None:
    visit.connection.swapped_from = None


def _answer(visit: Visit, form: Form) -> None:
    if visit.run:
        visit.run.answer(_number(form.get("number", "")), _one_of(form.get("shown", ""), "yes", "no") == "yes")


def _stop(visit: Visit, form: Form) -> None:
    if visit.run:
        visit.run.stop()


ACTIONS: dict[str, Callable[[Visit, Form], object]] = {
    "show": _show,
    "show-asked": _show_asked,
    "fail": _fail,
    "link": _link,
    "mend": lambda visit, form: visit.force(Inputs.mended),
    "consent": lambda visit, form: visit.forcing.consent(visit.connection.require()),
    "accept-swap": _accept_swap,
    "release": lambda visit, form: visit.release(),
    "choose": lambda visit, form: visit.choose(form.get("table", "")),
    "rollback": lambda visit, form: visit.propose_rollback(),
    "carry-out": _carry_out,
    "cancel": _cancel,
    "verify": lambda visit, form: visit.verify(_one_of(form.get("method", ""), "live", "bench") == "live", form),
    "answer": _answer,
    "stop": _stop,
    "read-log": lambda visit, form: visit.read_log(),
    "save-log": lambda visit, form: visit.save_log(_one_of(form.get("suffix", ""), ".csv", ".xlsx")),
    "dismiss": lambda visit, form: None,
}
