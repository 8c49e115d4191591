"""The line driver on a simulated bench: what its pin does, and what its line ends in."""

import math
from dataclasses import dataclass

from board.circuit.netlist import Netlist
from board.circuit.pins import c1_edges
from board.circuit.spice import Column, simulate
from eurobalise.electrical.limits import C6_HZ

SETTLE_S = 0.8e-3  # for the filter and the coupling capacitors, from power-up
STEP_S = 20e-9

# What is joined to the driver's C1 input. The node `pio` moves from 0 to 1 as the PIO program's pin does.
SENDING = "Epad pad 0 pio 0 {io_volts}\nRpad pad c1 {pad_ohms}"
LOW = "Rpad c1 0 {pad_ohms}"
HIGH = "Vpad pad 0 {io_volts}\nRpad pad c1 {pad_ohms}"
FLOATING = "Eneighbour neighbour 0 pio 0 {io_volts}\nCstray neighbour c1 5p"  # beside another output's wire

_PIO = """
Abits [bit] bits
.model bits d_source(input_file="pin.txt")
Apio [bit] [pio] pio
.model pio dac_bridge(out_low=0 out_high=1 t_rise=4n t_fall=4n)
"""
_C6 = f"Vc6 pwm 0 pulse(0 {{io_volts}} 0 4n 4n {0.5 / C6_HZ} {1 / C6_HZ})\nRc6 pwm c6 {{pad_ohms}}"
_CABLE_SECTIONS = 25


@dataclass(frozen=True)
class Run:
    """The settled part of a simulation. `volts` is across the load; `power_volts` and `amps` leave the amplifier."""

    times: Column
    volts: Column
    power_volts: Column
    amps: Column
    primary_volts: Column


def run_line(
    netlist: Netlist, shaped: str, ohms: float, length_s: float = 0.46e-3, pin: str = SENDING, cable_m: float = 0
) -> Run:
    """Simulates the driver into a resistor, at the end of a cable if one is given."""
    end_s, moving = SETTLE_S + length_s, "pio" in pin
    edges = c1_edges(shaped, end_s) if moving else ()
    step_s = STEP_S if moving else 5 * STEP_S
    load = f"{_cable(cable_m)}\nRload far 0 {ohms}" if cable_m else f"Rload line 0 {ohms}"
    nodes = ["v(far)" if cable_m else "v(line)", "v(xd.power)", "v(xd.primary)"]
    times, volts, power, primary = simulate(
        netlist,
        "\n".join([_PIO * moving, pin, _C6, "Xd c1 c6 line 0 driver", load, f".save {' '.join(nodes)}"]),
        f"tran {step_s} {end_s} {SETTLE_S} {step_s}",
        nodes,
        {"pin.txt": "0 0s\n" + "".join(f"{time:.12f} {level}s\n" for time, level in edges)},
    )
    series_ohms = netlist.value("R13")
    amps = [(before - after) / series_ohms for before, after in zip(power, primary, strict=True)]
    return Run([time - times[0] for time in times], volts, power, amps, primary)


def small_signal(netlist: Netlist) -> dict[str, float]:
    """Sweeps copies of the driver. Returns its gains, the speed of its edges, and its return losses in dB."""
    bench = """
        Xc1 0 0 c1 0 driver c1_ac=1
        Rc1 c1 0 120
        Xc6 0 0 c6 0 driver c6_ac=1
        Rc6 c6 0 170
        Xback 0 0 z 0 driver
        Iback 0 z dc 0 ac 1
    """
    probes = ["mag(v(c1))", "mag(v(c6))", *(f"-db((v(z)-{ohms})/(v(z)+{ohms}))" for ohms in (120, 170))]
    hz, c1, c6, loss_c1, loss_c6 = simulate(netlist, bench, "ac dec 200 8.6k 2meg", probes)

    def band(column: Column, low_hz: float, high_hz: float) -> list[float]:
        """Takes in the points just beyond each end."""
        slack = math.pow(10, 1 / 200)
        return [value for f, value in zip(hz, column, strict=True) if low_hz / slack < f < high_hz * slack]

    c1_gain, c6_gain = band(c1, 1e5, 1e5)[0], band(c6, C6_HZ, C6_HZ)[0]
    return {
        "C1": c1_gain,
        "C6": c6_gain,
        "C1 and C6": c1_gain + c6_gain,
        "speed": c1[-1] / c1_gain,
        "C1 return loss": min(band(loss_c1, 0.2e6, 0.6e6)),
        "C6 return loss": min(band(loss_c6, C6_HZ - 100, C6_HZ + 100)),
    }


def _cable(length_m: float) -> str:
    """A pair of 0.9 mm and 120 ohms, as a ladder. A km has 56 ohms, which the skin effect makes 210 at C1's rate."""
    km = length_m / 1000 / _CABLE_SECTIONS
    nodes = ["line", *(f"k{at}" for at in range(1, _CABLE_SECTIONS)), "far"]
    return "\n".join(
        f"Rwire{at} {near} m{at} {56 * km}\nRskin{at} m{at} n{at} {200 * km}\nLskin{at} m{at} n{at} {1e-4 * km}\n"
        f"Lwire{at} n{at} {nodes[at + 1]} {0.6e-3 * km}\nCwire{at} {nodes[at + 1]} 0 {42e-9 * km}"
        for at, near in enumerate(nodes[:-1])
    )
