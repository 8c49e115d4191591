"""Movement authorities, linking and modes."""

from construct import If, Struct, this

from eurobalise.language.grammar import packet
from eurobalise.language.packets.general import BALISE_GROUP
from eurobalise.language.variables import authority as v
from eurobalise.language.variables.common import Q_SCALE, iterate
from eurobalise.language.versions import ALL, V1, between, since

_LINK = (v.D_LINK, *BALISE_GROUP, v.Q_LINKORIENTATION, v.Q_LINKREACTION, v.Q_LOCACC)

_SECTION_TIMER = (v.Q_SECTIONTIMER, If(this.Q_SECTIONTIMER == 1, Struct(v.T_SECTIONTIMER, v.D_SECTIONTIMERSTOPLOC)))
_SECTIONS = (
    iterate("section", v.L_SECTION, *_SECTION_TIMER),
    v.L_ENDSECTION,
    *_SECTION_TIMER,
    v.Q_ENDTIMER,
    If(this.Q_ENDTIMER == 1, Struct(v.T_ENDTIMER, v.D_ENDTIMERSTARTLOC)),
    v.Q_DANGERPOINT,
    If(this.Q_DANGERPOINT == 1, Struct(v.D_DP, v.V_RELEASEDP)),
    v.Q_OVERLAP,
    If(this.Q_OVERLAP == 1, Struct(v.D_STARTOL, v.T_OL, v.D_OL, v.V_RELEASEOL)),
)

_MODE_V1 = (v.D_MAMODE, v.M_MAMODE_V1, v.V_MAMODE, v.L_MAMODE, v.L_ACKMAMODE)
_MODE = (v.D_MAMODE, v.M_MAMODE, v.V_MAMODE, v.L_MAMODE, v.L_ACKMAMODE, v.Q_MAMODE)

PACKETS = (
    packet(5, "Linking", ALL, Q_SCALE, *_LINK, iterate("link", *_LINK)),
    packet(12, "Level 1 movement authority", between(0x10, 0x20), Q_SCALE, v.V_MAIN, v.V_LOA, v.T_LOA, *_SECTIONS),
    packet(12, "Level 1 movement authority", since(0x21), Q_SCALE, v.V_MAIN, v.V_EMA, v.T_EMA, *_SECTIONS),
    packet(16, "Repositioning information", ALL, Q_SCALE, v.L_SECTION),
    packet(49, "Balise groups for a shunting area", ALL, iterate("group", *BALISE_GROUP)),
    packet(80, "Mode profile", V1, Q_SCALE, *_MODE_V1, iterate("mode", *_MODE_V1)),
    packet(80, "Mode profile", since(0x20), Q_SCALE, *_MODE, iterate("mode", *_MODE)),
    packet(132, "Danger for shunting", ALL, v.Q_ASPECT),
    packet(135, "Stop shunting on desk opening", since(0x11)),
    packet(137, "Stop if in Staff Responsible", ALL, v.Q_SRSTOP),
    packet(138, "Reversing area", ALL, Q_SCALE, v.D_STARTREVERSE, v.L_REVERSEAREA),
    packet(139, "Reversing supervision", ALL, Q_SCALE, v.D_REVERSE, v.V_REVERSE),
    packet(180, "LSSMA display toggle order", since(0x20), v.Q_LSSMA, If(this.Q_LSSMA == 1, v.T_LSSMA)),
    packet(181, "Generic Limited Supervision function marker", since(0x20)),
)
