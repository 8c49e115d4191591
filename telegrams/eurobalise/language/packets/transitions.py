"""Level transitions, radio and loops."""

from construct import If, this

from eurobalise.language.grammar import Layout, packet
from eurobalise.language.kinds import Variable
from eurobalise.language.packets.general import BALISE_GROUP
from eurobalise.language.variables import transitions as v
from eurobalise.language.variables.common import NID_BG, NID_C, NID_NTC, Q_SCALE, iterate
from eurobalise.language.versions import ALL, V1, V2, V3, since


def _level_orders(versions: tuple[int, ...], m_leveltr: Variable) -> tuple[Layout, Layout]:
    level = (m_leveltr, If(this.M_LEVELTR == 1, NID_NTC))
    acknowledged = (*level, v.L_ACKLEVELTR)
    return (
        packet(
            41, "Level transition order", versions, Q_SCALE, v.D_LEVELTR, *acknowledged, iterate("level", *acknowledged)
        ),
        packet(46, "Conditional level transition order", versions, *level, iterate("level", *level)),
    )


_RBC = (NID_C, v.NID_RBC)
_GSM_R = (this.Q_NETWORKTYPE == 1) | (this.Q_NETWORKTYPE == 2)

PACKETS = (
    packet(31, "RBC transition order, FRMCS", since(0x23), Q_SCALE, v.D_RBCTR, *_RBC, v.Q_SLEEPSESSION),
    packet(32, "Session management, FRMCS", since(0x23), v.Q_RBC, *_RBC, v.Q_SLEEPSESSION),
    *_level_orders(V1 + V2, v.M_LEVELTR),
    *_level_orders(V3, v.M_LEVELTR_V3),
    packet(42, "Session management", ALL, v.Q_RBC, *_RBC, v.NID_RADIO, v.Q_SLEEPSESSION),
    packet(45, "Radio network registration", V1 + V2, v.NID_MN),
    packet(45, "Radio network transition order", V3, v.Q_NETWORKTYPE, If(_GSM_R, v.NID_MN)),
    packet(90, "Track ahead free up to a level 2/3 transition", ALL, *BALISE_GROUP),
    packet(131, "RBC transition order", ALL, Q_SCALE, v.D_RBCTR, *_RBC, v.NID_RADIO, v.Q_SLEEPSESSION),
    packet(133, "Radio infill area", ALL, Q_SCALE, v.Q_RIU, NID_C, v.NID_RIU, v.NID_RADIO, v.D_INFILL, NID_C, NID_BG),
    packet(134, "End of loop marker", ALL, Q_SCALE, v.NID_LOOP, v.D_LOOP, v.L_LOOP, v.Q_LOOPDIR, v.Q_SSCODE),
)
