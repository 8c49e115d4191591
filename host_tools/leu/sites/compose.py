"""Joining functions into one table, where each mask sends the response of them all."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from leu.sites.aspects import wire
from leu.sites.design import FUNCTIONS, UNKNOWN_ROUTE, Aspect, Design, check_design
from leu.sites.masks import ASPECT, MASK, RESPONSE
from leu.sites.model import ANY, OFF
from leu.sites.response import Response
from leu.sites.starter import TURNOUT_KMH, Figures
from leu.sites.template import Draft

_Ranked = tuple[tuple[int, ...], Response]


def compose(design: Design, figures: Figures) -> Draft:
    """Returns the table and the example responses of a design."""
    check_design(design)
    functions = [name for name in FUNCTIONS if name in design.functions]
    labels, aspects = wire(design)
    if len(functions) > 1:
        aspects = [state for aspect in aspects for state in _legitimate_states(aspect, labels.values())]
    ranked = [_response(aspect, design, figures) for aspect in aspects]
    rows = []
    for number, (aspect, (_, response)) in enumerate(zip(aspects, ranked, strict=True), 1):
        codes = [ANY if label in aspect.dispensable else aspect.codes.get(label, OFF) for label in labels.values()]
        rows.append((str(number), aspect.name, *codes, response.name))
    description = " and ".join(functions).capitalize() + f", {design.sensing} sensing"
    if design.sensing == "current":
        description += f" at a {design.signal} signal ({design.position})"
    return Draft(
        origin=(
            "Inputs are allocated by section 8 of Transport for NSW's AMS Circuit Design Standard.",
            "The table is not one of its standard circuits: check every row against the signal's aspect sequence.",
        ),
        description=description,
        header=(MASK, ASPECT, *(f"{name} {label}" for name, label in labels.items()), RESPONSE),
        rows=rows,
        responses=[response for _, response in sorted(dict(ranked).items())],
    )


def _legitimate_states(aspect: Aspect, wired: Collection[str]) -> Iterator[Aspect]:
    """A cascaded table has no don't-care (8.1), so a proceed aspect gets a mask for each lamp that may be out."""
    yield replace(aspect, dispensable=())
    for lamp in aspect.dispensable:
        if lamp in wired and not aspect.stop:
            yield replace(
                aspect, name=f"{aspect.name} with {lamp} out", codes=aspect.codes | {lamp: OFF}, dispensable=()
            )


def _response(aspect: Aspect, design: Design, figures: Figures) -> _Ranked:
    """Returns the combined response, and a key that sorts it among the others by restriction."""
    if aspect.stop and "trainstop" in design.functions:
        return (-1,), Response("EBI", trip=True)
    route = aspect.route if design.routes else None
    overlap = aspect.overlap and "overlap" in design.functions
    if route is None:
        if overlap:
            return (len(TURNOUT_KMH), 0), Response("Overlap Speed", targets=(figures.overlap(),))
        return (len(TURNOUT_KMH), 1), Response("No EBI" if set(design.functions) == {"trainstop"} else "Line Speed")
    rank = 0 if route == UNKNOWN_ROUTE else design.routes.index(route)
    turnout = figures.turnout(TURNOUT_KMH[rank], rank)
    name = f"Turnout Speed - {route}" if route and (rank or not overlap) else "Turnout Speed"
    if overlap:  # a signal ahead may be at stop, so no post-turnout speed
        return (rank, 0), Response(f"{name} + Overlap Speed", targets=(*figures.at_stop(turnout), figures.overlap()))
    if route == UNKNOWN_ROUTE:
        return (rank, 1), Response(name, targets=figures.at_stop(turnout))
    return (rank, 2), Response(name, targets=(turnout,), post_turnout=figures.beyond(turnout))
