"""What a designer says of a site that no standard circuit fits."""

from dataclasses import dataclass

from leu.errors import LeuError
from leu.sites.spelling import fold
from leu.tables.cells import clean

SIGNALS = ("single-light", "double-light")
SENSINGS = ("contact", "current")
FUNCTIONS = ("trainstop", "turnout", "overlap")
POSITIONS = ("outer", "protecting")
EXTRAS = ("band-left", "band-right", "shunt", "low-speed")
MAX_ROUTES = 4


@dataclass(frozen=True)
class Design:
    """A signal and the functions that one balise group gives at it. Fields are named after `leu new`'s options."""

    sensing: str
    functions: tuple[str, ...]
    signal: str | None = None
    position: str = "outer"
    routes: tuple[str, ...] = ()  # over high-risk turnouts, the most restrictive first
    extras: tuple[str, ...] = ()

    @property
    def at_junction(self) -> bool:
        """Whether the LEU senses the lamps of the signal that protects the turnouts."""
        return self.sensing == "current" and self.position == "protecting" and "turnout" in self.functions


@dataclass(frozen=True)
class Aspect:
    """One legitimate state of the inputs, and what each function makes of it."""

    name: str
    codes: dict[str, str]  # by label; every other input is off
    dispensable: tuple[str, ...] = ()  # lit, but the aspect means the same with one of them out
    stop: bool = False
    route: str | None = None  # a route's name, UNKNOWN_ROUTE, or None where no high-risk turnout lies ahead
    overlap: bool = False  # the signal with the deficient overlap may be at stop


UNKNOWN_ROUTE = ""


def check_design(design: Design) -> None:
    """Refuses a design that no table can be made for."""
    for option, values, choices in (
        ("--sensing", [design.sensing], SENSINGS),
        ("--function", design.functions or [None], FUNCTIONS),
        ("--signal", [design.signal] if design.signal or design.sensing == "current" else [], SIGNALS),
        ("--position", [design.position], POSITIONS),
        ("--with", design.extras, EXTRAS),
    ):
        if any(value not in choices for value in values):
            raise LeuError(f"{option} is missing or unknown. Give one of {', '.join(choices)}.")
    if design.extras and design.sensing == "contact":
        raise LeuError("--with adds lamps, which contact sensing does not read. Leave it out.")
    if design.signal == "double-light" and any(extra.startswith("band") for extra in design.extras):
        raise LeuError("a double-light signal has no band of lights. Leave out --with band-left and band-right.")
    if design.position == "protecting" and {"trainstop", "overlap"} <= set(design.functions):
        raise LeuError(
            "at the protecting signal, the trainstop trips a train whenever the overlap speed would apply. "
            "Leave out one of the two functions, or give --position outer."
        )
    if ("turnout" in design.functions) != bool(design.routes):
        raise LeuError(
            "--function turnout and --route go together. Give --route for each route over a high-risk turnout, the "
            "most restrictive first: LH or RH for a turnout repeater, D1 or D2 for a route indicator at the "
            "protecting signal, or any name with contact sensing."
        )
    _check_routes(design)


def _check_routes(design: Design) -> None:
    routes = design.routes
    if len({fold(clean(route)) for route in routes}) < len(routes) or len(routes) > MAX_ROUTES:
        raise LeuError(f"--route: give up to {MAX_ROUTES} routes, each once.")
    if not all(clean(route) and len(route) <= 40 and route.isprintable() for route in routes):
        raise LeuError("--route: use 1 to 40 printable characters for a route's name.")
    if design.at_junction:
        if len(routes) > 2 or not all(len(route) == 2 and route[0] == "D" and route[1].isdigit() for route in routes):
            raise LeuError("--route: name one or two route indicators, numbered from left to right, as D1 and D2.")
        if len(routes) == 2 and {"band-left", "band-right"} <= set(design.extras):
            raise LeuError("two bands of lights leave an input for one route indicator. Give one --route.")
    elif design.sensing == "current" and not set(routes) <= {"LH", "RH"}:
        raise LeuError("--route: at an outer signal, name the turnout repeater, LH or RH.")
