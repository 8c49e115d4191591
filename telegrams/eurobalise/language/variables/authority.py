"""The variables of movement authorities, linking and modes."""

from eurobalise.language.kinds import Choice, Distance, Quantity, Speed

_ENDLESS = {1023: "infinite"}
_RELEASE = {126: "calculated on board", 127: "national value"}

V_MAIN = Speed("V_MAIN", special={0: "trip"})
V_LOA = Speed("V_LOA", default=0, alias="V_EMA")
T_LOA = Quantity("T_LOA", 10, "1", "s", special=_ENDLESS, default=1023, alias="T_EMA")
V_EMA = Speed("V_EMA", default=0, alias="V_LOA")
T_EMA = Quantity("T_EMA", 10, "1", "s", special=_ENDLESS, default=1023, alias="T_LOA")
L_SECTION = Distance("L_SECTION")
L_ENDSECTION = Distance("L_ENDSECTION")
Q_SECTIONTIMER = Choice("Q_SECTIONTIMER", 1, "no section timer", "section timer", announces="T_SECTIONTIMER")
T_SECTIONTIMER = Quantity("T_SECTIONTIMER", 10, "1", "s", special=_ENDLESS)
D_SECTIONTIMERSTOPLOC = Distance("D_SECTIONTIMERSTOPLOC")
Q_ENDTIMER = Choice("Q_ENDTIMER", 1, "no end timer", "end timer", announces="T_ENDTIMER")
T_ENDTIMER = Quantity("T_ENDTIMER", 10, "1", "s", special=_ENDLESS)
D_ENDTIMERSTARTLOC = Distance("D_ENDTIMERSTARTLOC")
Q_DANGERPOINT = Choice("Q_DANGERPOINT", 1, "no danger point", "danger point", announces="D_DP")
D_DP = Distance("D_DP")
V_RELEASEDP = Speed("V_RELEASEDP", special=_RELEASE)
Q_OVERLAP = Choice("Q_OVERLAP", 1, "no overlap", "overlap", announces="D_OL")
D_STARTOL = Distance("D_STARTOL")
T_OL = Quantity("T_OL", 10, "1", "s", special=_ENDLESS)
D_OL = Distance("D_OL")
V_RELEASEOL = Speed("V_RELEASEOL", special=_RELEASE)

D_LINK = Distance("D_LINK")
Q_LINKORIENTATION = Choice("Q_LINKORIENTATION", 1, "reverse", "nominal")
Q_LINKREACTION = Choice("Q_LINKREACTION", 2, "trip", "service brake", "no reaction")
Q_LOCACC = Quantity("Q_LOCACC", 6, "1", "m")

D_MAMODE = Distance("D_MAMODE")
M_MAMODE = Choice("M_MAMODE", 2, "On Sight", "Shunting", "Limited Supervision")
M_MAMODE_V1 = Choice("M_MAMODE", 2, "On Sight", "Shunting")
V_MAMODE = Speed("V_MAMODE", special={127: "national value"})
L_MAMODE = Distance("L_MAMODE", "infinite")
L_ACKMAMODE = Distance("L_ACKMAMODE")
Q_MAMODE = Choice("Q_MAMODE", 1, "start is not a supervised location", "start is a supervised location")

Q_ASPECT = Choice("Q_ASPECT", 1, "stop", "go")
Q_SRSTOP = Choice("Q_SRSTOP", 1, "stop", "go")
D_STARTREVERSE = Distance("D_STARTREVERSE")
L_REVERSEAREA = Distance("L_REVERSEAREA")
D_REVERSE = Distance("D_REVERSE", "infinite")
V_REVERSE = Speed("V_REVERSE")
Q_LSSMA = Choice("Q_LSSMA", 1, "off", "on")
T_LSSMA = Quantity("T_LSSMA", 8, "1", "s")
