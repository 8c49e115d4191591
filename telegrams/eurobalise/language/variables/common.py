"""The variables of the header, and those that packets of every kind use."""

from eurobalise.language.grammar import Element, Repeated
from eurobalise.language.kinds import Choice, Quantity, Variable
from eurobalise.language.versions import ALL, spell

Q_UPDOWN = Choice("Q_UPDOWN", 1, "down-link", "up-link", default=1)
M_VERSION = Choice("M_VERSION", 7, special={version: spell(version) for version in ALL})
Q_MEDIA = Choice("Q_MEDIA", 1, "balise", "loop", default=0)
N_PIG = Choice("N_PIG", 3, "1st", "2nd", "3rd", "4th", "5th", "6th", "7th", "8th", default=0)
N_TOTAL = Choice("N_TOTAL", 3, "1 balise", *(f"{count} balises" for count in range(2, 9)), default=0)
M_DUP = Choice("M_DUP", 2, "no duplicate", "duplicate of next", "duplicate of previous", default=0)
M_MCOUNT = Variable("M_MCOUNT", 8, special={254: "never fits", 255: "fits all"}, default=255)
NID_C = Variable("NID_C", 10)
NID_BG = Variable("NID_BG", 14, special={16383: "unknown"})
Q_LINK = Choice("Q_LINK", 1, "unlinked", "linked")

NID_PACKET = Variable("NID_PACKET", 8)
Q_DIR = Choice("Q_DIR", 2, "reverse", "nominal", "both", default=1)
L_PACKET = Variable("L_PACKET", 13)
Q_SCALE = Choice("Q_SCALE", 2, "10 cm", "1 m", "10 m", default=1)
N_ITER = Variable("N_ITER", 5)
Q_NEWCOUNTRY = Choice("Q_NEWCOUNTRY", 1, "same country", "new country", announces="NID_C")

NID_NTC = Variable("NID_NTC", 8, alias="NID_STM")
NID_XUSER = Variable("NID_XUSER", 9, special={102: "national system"})
NID_VBCMK = Variable("NID_VBCMK", 6)
Q_VBCO = Choice("Q_VBCO", 1, "remove", "set")
T_VBC = Quantity("T_VBC", 8, "1", "days")


def iterate(label: str, first: Variable, *others: Element) -> Repeated:
    """N_ITER, and that many of what follows."""
    return Repeated(N_ITER, label, first, *others)
