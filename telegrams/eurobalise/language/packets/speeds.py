"""Gradients and speed restrictions."""

from construct import If, IfThenElse, Struct, Switch, this

from eurobalise.language.grammar import Element, packet
from eurobalise.language.kinds import Variable
from eurobalise.language.variables import track as v
from eurobalise.language.variables.common import Q_SCALE, iterate
from eurobalise.language.versions import ALL, V1, since


def profile(label: str, first: Variable, *others: Element) -> Element:
    """Either the place where the initial states resume, or one element and N_ITER more."""
    elements = Struct(first, *others, iterate(label, first, *others))
    return Struct(Q_SCALE, v.Q_TRACKINIT, IfThenElse(this.Q_TRACKINIT == 1, v.D_TRACKINIT, elements))


_GRADIENT = (v.D_GRADIENT, v.Q_GDIR, v.G_A)

_STEP_V1 = (v.D_STATIC, v.V_STATIC, v.Q_FRONT, iterate("category", v.NC_DIFF_V1, v.V_DIFF))
_CATEGORY = (v.Q_DIFF, Switch(this.Q_DIFF, {0: v.NC_CDDIFF, 1: v.NC_DIFF, 2: v.NC_DIFF}), v.V_DIFF)
_STEP = (v.D_STATIC, v.V_STATIC, v.Q_FRONT, iterate("category", *_CATEGORY))

_AXLE_LOAD_V1 = (v.D_AXLELOAD, v.L_AXLELOAD, v.Q_FRONT, iterate("category", v.M_AXLELOAD, v.V_AXLELOAD))
_AXLE_LOAD = (v.D_AXLELOAD, v.L_AXLELOAD, v.Q_FRONT, iterate("category", v.M_AXLELOADCAT, v.V_AXLELOAD))

PACKETS = (
    packet(21, "Gradient profile", ALL, Q_SCALE, *_GRADIENT, iterate("step", *_GRADIENT)),
    packet(27, "International static speed profile", V1, Q_SCALE, *_STEP_V1, iterate("step", *_STEP_V1)),
    packet(27, "International static speed profile", since(0x20), Q_SCALE, *_STEP, iterate("step", *_STEP)),
    packet(51, "Axle load speed profile", V1, profile("area", *_AXLE_LOAD_V1)),
    packet(51, "Axle load speed profile", since(0x20), profile("area", *_AXLE_LOAD)),
    packet(
        52,
        "Permitted braking distance",
        since(0x20),
        profile("area", v.D_PBD, v.Q_GDIR, v.G_PBDSR, v.Q_PBDSR, v.D_PBDSR, v.L_PBDSR),
    ),
    packet(65, "Temporary speed restriction", ALL, Q_SCALE, v.NID_TSR, v.D_TSR, v.L_TSR, v.Q_FRONT, v.V_TSR),
    packet(66, "Temporary speed restriction revocation", ALL, v.NID_TSR),
    packet(
        88,
        "Level crossing",
        since(0x20),
        Q_SCALE,
        v.NID_LX,
        v.D_LX,
        v.L_LX,
        v.Q_LXSTATUS,
        If(this.Q_LXSTATUS == 1, Struct(v.V_LX, v.Q_STOPLX, If(this.Q_STOPLX == 1, v.L_STOPLX))),
    ),
    packet(141, "Default gradient for temporary speed restrictions", ALL, v.Q_GDIR, v.G_TSR),
)
