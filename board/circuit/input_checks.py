"""Holds the input stages to their thresholds, as the board's test pulse reads them."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean

from board.circuit.findings import Finding
from board.circuit.netlist import Netlist
from board.circuit.pins import scan
from board.circuit.spice import Column, corners, simulate
from eurobalise.electrical import Limit, Measure

_HIGH_VOLTS, _LOW_VOLTS = 2.0, 0.8  # the RP2040's inputs
_SCAN_S = 1e-3  # the shortest that a site may set
_SCANS = 20  # one period of the mains
_STEP_S = 2e-6
_INPUTS = 12
_CELSIUS = (-25, 70)

# The pad gives 2.62 V or more at 12 mA. The other inputs are all lit, and load it.
_PULSE = """
Rpad pad pulse 57
Vsense pulse common 0
Rpull pin 0 50k
Cwire pin 0 200p
"""


@dataclass(frozen=True)
class Stage:
    """The sources across `field` that must read lit, that must read dark, and that are the most it must bear."""

    title: str
    lit: tuple[str, str]
    dark: dict[str, str]
    most: tuple[str, str]
    sweep: tuple[str, str]
    lit_percent: float
    r1_probe: str
    r1_watts: float


STAGES = {
    "contact": Stage(
        "Contact",
        lit=("18 V", "Vfield field 0 18"),
        dark={
            "8 V": "Vfield field 0 8",
            "a leak of 0.5 mA": "Ifield 0 field 0.5m",
            "30 V reversed": "Vfield field 0 -30",
        },
        most=("30 V", "Vfield field 0 30"),
        sweep=("Vfield field 0 0", "dc Vfield 0 60 0.1"),
        lit_percent=99,
        r1_probe="v(field)-v(xs.n1)",
        r1_watts=0.25,
    ),
    "lamp": Stage(
        "Lamp",
        lit=("100 mA", "Ifield 0 field sin(0 0.1414 50)"),
        dark={"20 mA": "Ifield 0 field sin(0 0.0283 50)"},
        most=("500 mA", "Ifield 0 field sin(0 0.707 50)"),
        sweep=("Ifield 0 field 0", "dc Ifield 0 0.5 0.001"),
        lit_percent=50,
        r1_probe="v(field)",
        r1_watts=0.5,
    ),
}


@dataclass(frozen=True)
class _Scans:
    with_pulse: list[float]
    without: list[float]
    pulse_amps: float
    led_amps: float
    r1_watts: float


def check_input(netlist: Netlist) -> Iterator[Finding]:
    """Tries the stage at its least and its most sensitive, cold and hot."""
    stage = STAGES[netlist.name]
    cases = corners(netlist, lambda changed: {"threshold": _threshold(changed, stage)})
    for corner, changed in cases.items():
        for celsius in _CELSIUS:
            for measure in _measures(changed, stage, celsius):
                yield Finding(measure, f"{corner}, {celsius} C")


def _measures(netlist: Netlist, stage: Stage, celsius: int) -> Iterator[Measure]:
    def measure(title: str, value: float, unit: str, **ends: float) -> Measure:
        return Measure(Limit("input", f"{stage.title}: {title}", unit, clause="", **ends), value)

    lit, most = (_scans(netlist, stage, source, celsius) for _, source in (stage.lit, stage.most))
    share = 100 * fmean(volts > _HIGH_VOLTS for volts in lit.with_pulse)
    yield measure(f"scans lit at {stage.lit[0]}", share, "%", low=stage.lit_percent)
    yield measure(f"pin at {stage.lit[0]}", max(lit.with_pulse), "V", low=_HIGH_VOLTS)
    for name, source in stage.dark.items():
        dark = _scans(netlist, stage, source, celsius)
        yield measure(f"pin at {name}", max(dark.with_pulse + dark.without), "V", high=_LOW_VOLTS)
    yield measure("pin lit, without the pulse", max(lit.without + most.without), "V", high=_LOW_VOLTS)
    yield measure(f"test pulse, {_INPUTS} inputs lit", 1e3 * most.pulse_amps, "mA", high=12)
    yield measure(f"LED peak at {stage.most[0]}", 1e3 * most.led_amps, "mA", high=50)
    yield measure(f"R1 heat at {stage.most[0]}", most.r1_watts, "W", high=stage.r1_watts)


def _bench(netlist: Netlist, pad: str, source: str) -> str:
    others = 1 / (1 / netlist.value("R4") + 1 / 50e3) / (_INPUTS - 1)
    return f"Vpad pad 0 {pad}\n{_PULSE}\nRothers common 0 {others}\n{source}\nXs field 0 common pin {netlist.name}"


def _threshold(netlist: Netlist, stage: Stage) -> float:
    """The steady voltage or current at which the pin passes the middle of its two levels."""
    source, analysis = stage.sweep
    swept, pin = simulate(netlist, _bench(netlist, "{io_volts}", source), analysis, ["v(pin)"])
    middle = (_HIGH_VOLTS + _LOW_VOLTS) / 2
    at = next((at for at, volts in enumerate(pin) if volts > middle), 0)
    return swept[at] - (swept[1] - swept[0]) * (pin[at] - middle) / (pin[at] - pin[at - 1]) if at else swept[-1]


def _scans(netlist: Netlist, stage: Stage, source: str, celsius: int) -> _Scans:
    falls, first, second = scan()
    pad = f"pulse(0 {{io_volts}} 0 10n 10n {falls * _SCAN_S} {_SCAN_S})"
    probes = ["v(pin)", "i(vsense)", "i(v.xs.xu1.vsense)", stage.r1_probe]
    _, pin, pulse, led, r1 = simulate(
        netlist, f"{_bench(netlist, pad, source)}\n.temp {celsius}", f"tran {_STEP_S} {_SCANS * _SCAN_S} 0 10u", probes
    )

    def read(column: Column, share: float) -> list[float]:
        return [column[round((count + share) * _SCAN_S / _STEP_S)] for count in range(_SCANS)]

    return _Scans(
        read(pin, first),
        read(pin, second),
        max(read(pulse, first)),
        max(map(abs, led)),
        fmean(volts * volts for volts in r1) / netlist.value("R1"),
    )
