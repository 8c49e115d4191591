"""The variables of level transitions, radio and loops."""

from eurobalise.language.kinds import Choice, Digits, Distance, Variable

LEVELS = ("level 0", "level NTC", "level 1", "level 2", "level 3")
D_LEVELTR = Distance("D_LEVELTR", "now")
M_LEVELTR = Choice("M_LEVELTR", 3, *LEVELS)
M_LEVELTR_V3 = Choice("M_LEVELTR", 3, *LEVELS[:4])
L_ACKLEVELTR = Distance("L_ACKLEVELTR")

Q_RBC = Choice("Q_RBC", 1, "terminate", "establish")
NID_RBC = Variable("NID_RBC", 14, special={16383: "last known RBC"})
NID_RADIO = Digits("NID_RADIO", 64, special={2**64 - 1: "short number"})
Q_SLEEPSESSION = Choice("Q_SLEEPSESSION", 1, "ignore if sleeping", "execute if sleeping")
D_RBCTR = Distance("D_RBCTR")
Q_NETWORKTYPE = Choice("Q_NETWORKTYPE", 2, "FRMCS", "FRMCS and GSM-R", "GSM-R")
NID_MN = Digits("NID_MN", 24)

Q_RIU = Choice("Q_RIU", 1, "terminate", "establish")
NID_RIU = Variable("NID_RIU", 14)
D_INFILL = Distance("D_INFILL")

NID_LOOP = Variable("NID_LOOP", 14)
D_LOOP = Distance("D_LOOP")
L_LOOP = Distance("L_LOOP")
Q_LOOPDIR = Choice("Q_LOOPDIR", 1, "opposite", "same")
Q_SSCODE = Variable("Q_SSCODE", 4, special={15: "test code"})
