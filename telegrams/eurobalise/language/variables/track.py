"""The variables of speed profiles, gradients and track conditions."""

from eurobalise.language.kinds import Choice, Distance, Flags, Quantity, Speed, Variable

D_GRADIENT = Distance("D_GRADIENT")
Q_GDIR = Choice("Q_GDIR", 1, "downhill", "uphill")
G_A = Quantity("G_A", 8, "1", "per mille", special={255: "end of profile"})
G_TSR = Quantity("G_TSR", 8, "1", "per mille")

_CANT = "cant deficiency {} mm".format
_TRAINS = ("freight train braked in P", "freight train braked in G", "passenger train")
D_STATIC = Distance("D_STATIC")
V_STATIC = Speed("V_STATIC", special={127: "end of profile"})
Q_FRONT = Choice("Q_FRONT", 1, "train length delay", "no train length delay")
Q_DIFF = Choice("Q_DIFF", 2, "cant deficiency", "other, replaces cant deficiency", "other, keeps cant deficiency")
NC_CDDIFF = Choice("NC_CDDIFF", 4, *map(_CANT, (80, 100, 130, 150, 165, 180, 210, 225, 245, 275, 300)))
NC_DIFF = Choice("NC_DIFF", 4, *_TRAINS)
NC_DIFF_V1 = Choice(
    "NC_DIFF", 4, *map(_CANT, (275, 80, 100, 130, 150, 165, 180, 225, 300)), *_TRAINS, _CANT(245), _CANT(210)
)
V_DIFF = Speed("V_DIFF")

NID_TSR = Variable("NID_TSR", 8, special={255: "not revocable"})
D_TSR = Distance("D_TSR")
L_TSR = Distance("L_TSR")
V_TSR = Speed("V_TSR")

Q_TRACKINIT = Choice("Q_TRACKINIT", 1, "profile follows", "initial states resume", announces="D_TRACKINIT")
D_TRACKINIT = Distance("D_TRACKINIT")

_AXLE_LOADS = ("A", "HS17", "B1", "B2", "C2", "C3", "C4", "D2", "D3", "D4", "D4XL", "E4", "E5")
D_AXLELOAD = Distance("D_AXLELOAD")
L_AXLELOAD = Distance("L_AXLELOAD")
M_AXLELOAD = Quantity("M_AXLELOAD", 7, "0.5", "t", top=80, special={126: "above 40 t"})
M_AXLELOADCAT = Choice("M_AXLELOADCAT", 7, *_AXLE_LOADS)
M_LINEAXLELOADCAT = Flags("M_LINEAXLELOADCAT", 16, _AXLE_LOADS)
V_AXLELOAD = Speed("V_AXLELOAD")

D_PBD = Distance("D_PBD")
G_PBDSR = Quantity("G_PBDSR", 8, "1", "per mille")
Q_PBDSR = Choice("Q_PBDSR", 1, "emergency brake", "service brake")
D_PBDSR = Distance("D_PBDSR")
L_PBDSR = Distance("L_PBDSR")

NID_LX = Variable("NID_LX", 8)
D_LX = Distance("D_LX")
L_LX = Distance("L_LX")
Q_LXSTATUS = Choice("Q_LXSTATUS", 1, "protected", "not protected")
V_LX = Speed("V_LX")
Q_STOPLX = Choice("Q_STOPLX", 1, "no stop required", "stop required")
L_STOPLX = Distance("L_STOPLX")

D_TRACTION = Distance("D_TRACTION")
M_TRACTION = Variable("M_TRACTION", 8, special={0: "no traction system"})  # the others are national assignments
M_VOLTAGE = Choice(
    "M_VOLTAGE", 4, "no traction system", "AC 25 kV 50 Hz", "AC 15 kV 16.7 Hz", "DC 3 kV", "DC 1.5 kV", "DC 600/750 V"
)
NID_CTRACTION = Variable("NID_CTRACTION", 10)
D_CURRENT = Distance("D_CURRENT")
M_CURRENT = Quantity("M_CURRENT", 10, "10", "A", top=1000, special={1023: "no restriction"})

_CONDITIONS_3_TO_9 = (
    "lower pantograph",
    "radio hole",
    "air tightness",
    "no regenerative brake",
    "no eddy current service brake",
    "no magnetic shoe brake",
    "main power switch off",
)
_CONDITIONS = (
    "non-stopping area",
    "tunnel stopping area",
    "sound horn",
    *_CONDITIONS_3_TO_9,
    "no eddy current emergency brake",
)
D_TRACKCOND = Distance("D_TRACKCOND")
L_TRACKCOND = Distance("L_TRACKCOND")
M_TRACKCOND = Choice("M_TRACKCOND", 4, *_CONDITIONS)
M_TRACKCONDBC = Choice("M_TRACKCONDBC", 4, *_CONDITIONS)
M_TRACKCOND_V1 = Choice(
    "M_TRACKCOND", 4, "non-stopping tunnel", "non-stopping bridge", "non-stopping area", *_CONDITIONS_3_TO_9
)

_HEIGHTS = (200, "300-380", 550, 580, 680, 685, 730, 760, 840, 900, 915, 920, 960, 1100)
M_PLATFORM = Choice("M_PLATFORM", 4, *(f"{height} mm" for height in _HEIGHTS))
Q_PLATFORM = Choice("Q_PLATFORM", 2, "left", "right", "both sides")

D_SUITABILITY = Distance("D_SUITABILITY")
Q_SUITABILITY = Choice("Q_SUITABILITY", 2, "loading gauge", "axle load", "traction system")
Q_SUITABILITY_V1 = Choice("Q_SUITABILITY", 2, None, "axle load", "traction system")  # clause 6.5.1.7.6
M_LINEGAUGE = Flags("M_LINEGAUGE", 8, ("G1", "GA", "GB", "GC"))

D_ADHESION = Distance("D_ADHESION")
L_ADHESION = Distance("L_ADHESION")
M_ADHESION = Choice("M_ADHESION", 1, "slippery", "not slippery")
