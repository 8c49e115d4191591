"""The variables of what the driver is shown: texts and the geographical position."""

from eurobalise.language.kinds import Character, Choice, Distance, Quantity, Variable
from eurobalise.language.variables.transitions import LEVELS

Q_TEXTCLASS = Choice("Q_TEXTCLASS", 2, "auxiliary", "important")
Q_TEXTDISPLAY = Choice("Q_TEXTDISPLAY", 1, "any condition", "all conditions")
D_TEXTDISPLAY = Distance("D_TEXTDISPLAY", "no condition")
L_TEXTDISPLAY = Distance("L_TEXTDISPLAY", "no condition")
T_TEXTDISPLAY = Quantity("T_TEXTDISPLAY", 10, "1", "s", special={1023: "no condition"})

_MODES_V1 = {
    0: "Full Supervision",
    1: "On Sight",
    2: "Staff Responsible",
    4: "Unfitted",
    6: "Stand By",
    7: "Trip",
    8: "Post Trip",
    14: "Reversing",
    15: "no condition",
}
_MODES = _MODES_V1 | {12: "Limited Supervision"}
M_MODETEXTDISPLAY_V1 = Choice("M_MODETEXTDISPLAY", 4, special=_MODES_V1)
M_MODETEXTDISPLAY = Choice("M_MODETEXTDISPLAY", 4, special=_MODES)
M_MODETEXTDISPLAY_V2_2 = Choice(
    "M_MODETEXTDISPLAY", 4, special=_MODES | {3: "Automatic Driving", 5: "Supervised Manoeuvre"}
)
M_LEVELTEXTDISPLAY = Choice("M_LEVELTEXTDISPLAY", 3, *LEVELS, "no condition")
M_LEVELTEXTDISPLAY_V3 = Choice("M_LEVELTEXTDISPLAY", 3, *LEVELS[:4], "no condition")

_CONFIRMATIONS = ("no confirmation", "confirm", "confirm or service brake", "confirm or emergency brake")
Q_TEXTCONFIRM = Choice("Q_TEXTCONFIRM", 2, *_CONFIRMATIONS)
Q_TEXTCONFIRM_V1 = Choice("Q_TEXTCONFIRM", 2, *_CONFIRMATIONS[:3])
Q_CONFTEXTDISPLAY = Choice("Q_CONFTEXTDISPLAY", 1, "confirming ends the display", "the end condition is needed too")
Q_TEXTREPORT = Choice("Q_TEXTREPORT", 1, "no report", "report", announces="NID_TEXTMESSAGE")
NID_TEXTMESSAGE = Variable("NID_TEXTMESSAGE", 8)
L_TEXT = Variable("L_TEXT", 8)
X_TEXT = Character("X_TEXT", 8)
Q_TEXT = Choice("Q_TEXT", 8, "Level crossing not protected", "Acknowledgement")

D_POSOFF = Distance("D_POSOFF")
Q_MPOSITION = Choice("Q_MPOSITION", 1, "opposite", "same")
M_POSITION = Quantity("M_POSITION", 24, "1", "m", top=9_999_999, special={2**24 - 1: "no more positions"})
M_POSITION_V1 = Quantity("M_POSITION", 20, "1", "m", special={2**20 - 1: "no more positions"})
