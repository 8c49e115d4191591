"""A state of the inputs as the levels that show it."""

from leu.sites.model import ANY, FAULT, INPUTS, OFF, ON, PULSATING, Mask, State, Timing


def state_of(mask: Mask, dont_care: str = OFF) -> dict[str, str]:
    """Returns a state that matches `mask`."""
    return {name: dont_care if code == ANY else code for name, code in mask.codes.items()}


def flasher_ms(timing: Timing) -> tuple[int, int]:
    """Returns a lit and a dark time midway between the limits."""
    return (timing.lit_min_ms + timing.lit_max_ms) // 2, (timing.dark_min_ms + timing.dark_max_ms) // 2


def pattern_of(state: State, timing: Timing) -> tuple[int, ...]:
    """Returns the arguments of the firmware's `Pattern`. An input that is left out is dark."""
    sets = (sum(1 << INPUTS.index(name) for name in state if state[name] == code) for code in (ON, PULSATING, FAULT))
    return (*sets, *flasher_ms(timing))
