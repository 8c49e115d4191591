"""What a signal shows, and so what an LEU's input reads. Ref: AMS Circuit Design Standard, tables 3, 4, 12 and 15."""

from collections.abc import Callable, Iterable

from leu.lines.prove.layout import Layout, Route
from leu.lines.record import Shows, Wire
from leu.sites.model import OFF, ON, PULSATING

Look = Callable[[str], Route | None]
"""The route that a signal is cleared for, or None at stop."""

STOP, CAUTION, MEDIUM, PRELIMINARY, CLEAR = "Stop", "Caution", "Medium", "Preliminary Medium", "Clear"
CAUTION_TURNOUT, MEDIUM_TURNOUT = "Caution Turnout", "Medium Turnout"

_LAMPS = {  # the aspects in which each main lamp is lit, and those in which it pulsates
    "MK LT": ({STOP}, set()),
    "R": ({STOP, CAUTION_TURNOUT, MEDIUM_TURNOUT}, set()),
    "Y": ({CAUTION}, {MEDIUM}),
    "G": ({CLEAR}, set()),
    "BOL": ({CAUTION_TURNOUT}, {MEDIUM_TURNOUT}),
    "TOP R": ({STOP}, set()),
    "TOP Y": ({CAUTION_TURNOUT, MEDIUM_TURNOUT}, set()),
    "TOP G": ({CAUTION, MEDIUM, PRELIMINARY, CLEAR}, set()),
    "BTM R": ({STOP, CAUTION, CAUTION_TURNOUT}, set()),
    "BTM Y": ({MEDIUM, MEDIUM_TURNOUT}, {PRELIMINARY}),
    "BTM G": ({CLEAR}, set[str]()),
}


def aspect(layout: Layout, signal: str, look: Look, depth: int = 3) -> str:
    """Looks `depth` signals on, this one included, and counts those beyond as clear."""
    route = look(signal)
    if route is None:
        return STOP
    after = route.next_signal
    double = layout.signals[signal].light == "double"
    ahead = STOP if route.to_buffer_stop else CLEAR
    diverges = any(name in layout.facing for name in route.takes)
    if after and depth > 1:
        ahead = aspect(layout, after, look, 1 if diverges else depth - 1)
    if diverges:
        return CAUTION_TURNOUT if ahead == STOP else MEDIUM_TURNOUT
    if ahead in (STOP, CAUTION, CAUTION_TURNOUT, MEDIUM_TURNOUT):
        return CAUTION if ahead == STOP else MEDIUM
    if double and depth == 3 and after and (onward := look(after)) and _warns_twice(layout, onward):
        return PRELIMINARY if aspect(layout, after, look) == MEDIUM else CLEAR
    return CLEAR


def _warns_twice(layout: Layout, route: Route) -> bool:
    return route.next_signal is not None and layout.signals[route.next_signal].warning_signals == 2


def stated_level(wire: Wire, look: Look) -> str:
    """The input's code, as the wiring list has it."""
    return ON if _holds(wire.on, look) else PULSATING if _holds(wire.flashing, look) else OFF


def lamp_level(layout: Layout, wire: Wire, look: Look) -> str | None:
    """The code of a main lamp, from its signal's aspect alone. None for any other input."""
    name, _, side = wire.label.partition(" (")
    if name not in _LAMPS or wire.signal not in layout.signals:
        return None
    shown, (lit, pulsating) = aspect(layout, wire.signal, look), _LAMPS[name]
    if side and stated_level(wire, look) == OFF:  # the line does not say which side a turnout lies on
        return OFF
    return ON if shown in lit else PULSATING if shown in pulsating else OFF


def _holds(entries: Iterable[tuple[Shows, ...]], look: Look) -> bool:
    return any(all(_shows(term, look(term.signal)) for term in entry) for entry in entries)


def _shows(term: Shows, route: Route | None) -> bool:
    if route is None or not term.proceed:
        return route is None and not term.proceed
    return all(name in route.takes for name in term.taking) and not any(name in route.takes for name in term.avoiding)
