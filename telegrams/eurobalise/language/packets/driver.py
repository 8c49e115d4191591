"""Text messages and the geographical position."""

from construct import If, Struct, this

from eurobalise.language.grammar import Element, Repeated, packet
from eurobalise.language.kinds import Variable
from eurobalise.language.packets.general import BALISE_GROUP
from eurobalise.language.variables import driver as v
from eurobalise.language.variables.common import NID_C, NID_NTC, Q_SCALE, iterate
from eurobalise.language.variables.transitions import NID_RBC
from eurobalise.language.versions import V1, V3, between, since


def _display(mode: Variable, level: Variable) -> Element:
    """The conditions on which a text appears, then those on which it goes."""
    state = (mode, level, If(this.M_LEVELTEXTDISPLAY == 1, NID_NTC))
    return Struct(
        Q_SCALE, v.Q_TEXTCLASS, v.Q_TEXTDISPLAY, v.D_TEXTDISPLAY, *state, v.L_TEXTDISPLAY, v.T_TEXTDISPLAY, *state
    )


_DISPLAY_V1 = _display(v.M_MODETEXTDISPLAY_V1, v.M_LEVELTEXTDISPLAY)
_DISPLAY = _display(v.M_MODETEXTDISPLAY, v.M_LEVELTEXTDISPLAY)
_DISPLAY_V2_2 = _display(v.M_MODETEXTDISPLAY_V2_2, v.M_LEVELTEXTDISPLAY)
_DISPLAY_V3 = _display(v.M_MODETEXTDISPLAY_V2_2, v.M_LEVELTEXTDISPLAY_V3)

_REPORT = (v.Q_TEXTREPORT, If(this.Q_TEXTREPORT == 1, Struct(v.NID_TEXTMESSAGE, NID_C, NID_RBC)))
_CONFIRMATION = (v.Q_TEXTCONFIRM, If(this.Q_TEXTCONFIRM != 0, Struct(v.Q_CONFTEXTDISPLAY, *_REPORT)))
_TEXT = Repeated(v.L_TEXT, "character", v.X_TEXT)

_POSITION_V1 = (*BALISE_GROUP, v.D_POSOFF, v.Q_MPOSITION, v.M_POSITION_V1)
_POSITION = (*BALISE_GROUP, v.D_POSOFF, v.Q_MPOSITION, v.M_POSITION)

PACKETS = (
    packet(72, "Plain text message", V1, _DISPLAY_V1, v.Q_TEXTCONFIRM_V1, _TEXT),
    packet(72, "Plain text message", between(0x20, 0x21), _DISPLAY, *_CONFIRMATION, _TEXT),
    packet(73, "Plain text message", between(0x22, 0x23), _DISPLAY_V2_2, *_CONFIRMATION, _TEXT),
    packet(73, "Plain text message", V3, _DISPLAY_V3, *_CONFIRMATION, _TEXT),
    packet(74, "Fixed text message", between(0x22, 0x23), _DISPLAY_V2_2, *_CONFIRMATION, v.Q_TEXT),
    packet(74, "Fixed text message", V3, _DISPLAY_V3, *_CONFIRMATION, v.Q_TEXT),
    packet(76, "Fixed text message", between(0x20, 0x21), _DISPLAY, *_CONFIRMATION, v.Q_TEXT),
    packet(79, "Geographical position", V1, Q_SCALE, *_POSITION_V1, iterate("reference", *_POSITION_V1)),
    packet(79, "Geographical position", since(0x20), Q_SCALE, *_POSITION, iterate("reference", *_POSITION)),
)
