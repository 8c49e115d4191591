"""Holds the line driver to SUBSET-036, and its parts to their ratings."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import accumulate
from statistics import fmean

from board.circuit import line_bench
from board.circuit.findings import Finding
from board.circuit.line_bench import Run, run_line, small_signal
from board.circuit.netlist import Netlist
from eurobalise import read_line, shape
from eurobalise.electrical import Limit, Measure, judge_c1, judge_c6, judge_silence, limits
from eurobalise.line.slicing import analogue_edges

# Telegrams of packet 255 alone. Shaping scrambles them, so the line is as varied as with any other.
LONG = shape("A000".ljust(206, "F") + "FC")
SHORT = shape("A000".ljust(52, "F") + "C0")

_AMBIENT_C = 70
_KELVIN_A_WATT = 5 + 0.5 + 8  # junction to case, the pad, and the heat sink
_IDLE_AMPS = 0.05  # the LT1210's, at most
_TURN_AREA_M2 = 15 * 98e-6

READ = Limit("read", "telegram read", "bits", low=341)
FAR_LEVEL = Limit("far-level", "500 m: the eye's height at the far end", "V", low=5)
HEADROOM = Limit("headroom", "U3 below clipping, into 120 or 170 ohms", "V", low=0)
AMPS = Limit("amps", "U3 peak current", "A", high=1.1)
JUNCTION = Limit("junction", f"U3 junction, in air at {_AMBIENT_C} C", "C", high=150)
WATTS = Limit("watts", "R13 heat", "W", high=5)
PEAK = Limit("peak", "peak across the line", "V", high=42)
FLUX = Limit("flux", "T1 flux", "mT", high=300)


def check_return_loss(cases: Mapping[str, Netlist]) -> Iterator[Finding]:
    for corner, netlist in cases.items():
        swept = small_signal(netlist)
        yield Finding(Measure(limits.C1_RETURN_LOSS, swept["C1 return loss"]), corner)
        yield Finding(Measure(limits.C6_RETURN_LOSS, swept["C6 return loss"]), corner)


def check_c1(netlist: Netlist, corner: str, run: Run | None = None) -> Iterator[Finding]:
    """Into 120 ohms."""
    run = run or run_line(netlist, LONG, 120)
    return _found([*judge_c1(run.times, run.volts).measures, _headroom(netlist, run)], corner)


def check_c6(netlist: Netlist, corner: str) -> Iterator[Finding]:
    """Into 170 ohms with C1 on it, and into 120 ohms alone."""
    run, alone = run_line(netlist, LONG, 170), run_line(netlist, LONG, 120, pin=line_bench.LOW)
    _, *harmonics = judge_silence(alone.times, alone.volts).measures
    return _found([*judge_c6(run.times, run.volts).measures, *harmonics, _headroom(netlist, run)], corner)


def check_silence(netlist: Netlist, corner: str) -> Iterator[Finding]:
    """A pin that is still or floats."""
    for state, pin in (("low", line_bench.LOW), ("high", line_bench.HIGH), ("floating", line_bench.FLOATING)):
        run = run_line(netlist, LONG, 120, pin=pin)
        left, *rest = judge_silence(run.times, run.volts).measures
        yield from _found(rest, corner)
        yield from _found([left], corner, f"Pin {state}")


def check_reading(run: Run) -> Iterator[Finding]:
    return _found([_read(run, LONG)], "nominal", "Into 120 ohms")


def check_cable(netlist: Netlist, corner: str) -> Iterator[Finding]:
    """The standard sets no limit at the far end. Ours is half of the least that the eye may be at the near end."""
    run = run_line(netlist, SHORT, 120, length_s=0.95e-3, cable_m=500)
    yield from _found([_read(run, SHORT)], corner, "500 m")
    eye = judge_c1(run.times, run.volts).eye
    yield Finding(Measure(FAR_LEVEL, eye.height * eye.level_volts if eye else 0), corner)


def check_faults(netlist: Netlist, corner: str) -> Iterator[Finding]:
    """A lasting short at the terminals, and an open line, must damage nothing."""
    short, opened = (run_line(netlist, LONG, ohms, length_s=2 / limits.C6_HZ) for ohms in (0.01, 1e6))
    rail = netlist.value("rail_volts")
    heat = fmean(rail * abs(i) - v * i for v, i in zip(short.power_volts, short.amps, strict=True))
    stresses = [
        Measure(AMPS, max(map(abs, short.amps))),
        Measure(JUNCTION, _AMBIENT_C + _KELVIN_A_WATT * (heat + 2 * rail * _IDLE_AMPS)),
        Measure(WATTS, netlist.value("R13") * fmean(i * i for i in short.amps)),
    ]
    yield from _found(stresses, corner, "Short")
    webers = list(accumulate(volts * line_bench.STEP_S for volts in opened.primary_volts))
    flux = 1e3 * (max(webers) - min(webers)) / 2 / _TURN_AREA_M2
    yield from _found([Measure(PEAK, max(map(abs, opened.volts))), Measure(FLUX, flux)], corner, "Open")


def _headroom(netlist: Netlist, run: Run) -> Measure:
    """By the swing that the LT1210's model has."""
    used = max(abs(v + 3 * i) for v, i in zip(run.power_volts, run.amps, strict=True))
    return Measure(HEADROOM, netlist.value("rail_volts") - 2.2 - used)


def _read(run: Run, shaped: str) -> Measure:
    """The bits for which the host's receiver heard that telegram unbroken, and no other."""
    heard = read_line(analogue_edges([(run.times, run.volts)])).transmissions
    return Measure(READ, heard[0].bits if [sent.shaped for sent in heard] == [shaped] else 0)


def _found(measures: Iterable[Measure], corner: str, case: str = "") -> Iterator[Finding]:
    for measure in measures:
        title = f"{case}: {measure.limit.title}" if case else measure.limit.title
        yield Finding(Measure(replace(measure.limit, title=title), measure.value), corner)
