"""Track conditions and route suitability."""

from construct import If, Struct, Switch, this

from eurobalise.language.grammar import Element, packet
from eurobalise.language.packets.speeds import profile
from eurobalise.language.variables import track as v
from eurobalise.language.variables.common import Q_SCALE, iterate
from eurobalise.language.versions import ALL, V1, V1_1, V2, V3, since

_TRACTION = Struct(v.M_VOLTAGE, If(this.M_VOLTAGE != 0, v.NID_CTRACTION))
_AREA = (v.D_TRACKCOND, v.L_TRACKCOND)


def _suitability(qualifier: Element, cases: dict[int, Element]) -> Element:
    return profile("condition", v.D_SUITABILITY, qualifier, Switch(this.Q_SUITABILITY, cases))


_SUITABILITY_V1 = _suitability(v.Q_SUITABILITY_V1, {1: v.M_AXLELOAD, 2: v.M_TRACTION})
_SUITABILITY = _suitability(v.Q_SUITABILITY, {0: v.M_LINEGAUGE, 1: v.M_AXLELOADCAT, 2: _TRACTION})
_SUITABILITY_V3 = _suitability(v.Q_SUITABILITY, {0: v.M_LINEGAUGE, 1: v.M_LINEAXLELOADCAT, 2: _TRACTION})

PACKETS = (
    packet(39, "Change of traction system", V1, Q_SCALE, v.D_TRACTION, v.M_TRACTION),
    packet(39, "Change of traction system", since(0x20), Q_SCALE, v.D_TRACTION, _TRACTION),
    packet(40, "Change of allowed current", since(0x20), Q_SCALE, v.D_CURRENT, v.M_CURRENT),
    packet(67, "Big metal masses", ALL, Q_SCALE, *_AREA, iterate("area", *_AREA)),
    packet(68, "Track condition", V1, profile("area", *_AREA, v.M_TRACKCOND_V1)),
    packet(68, "Track condition", since(0x20), profile("area", *_AREA, v.M_TRACKCOND)),
    packet(69, "Station platforms", since(0x20), profile("area", *_AREA, v.M_PLATFORM, v.Q_PLATFORM)),
    packet(70, "Route suitability", V1, _SUITABILITY_V1),
    packet(70, "Route suitability", V2, _SUITABILITY),
    packet(70, "Route suitability", V3, _SUITABILITY_V3),
    packet(71, "Adhesion factor", ALL, Q_SCALE, v.D_ADHESION, v.L_ADHESION, v.M_ADHESION),
    packet(206, "Track condition", V1_1, profile("area", *_AREA, v.M_TRACKCONDBC)),
    packet(207, "Route suitability", V1_1, _SUITABILITY),
    packet(239, "Change of traction system", V1_1, Q_SCALE, v.D_TRACTION, _TRACTION),
)
