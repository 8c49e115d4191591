"""The header, and the packets about the telegram itself."""

from construct import If, this

from eurobalise.language.grammar import Rest, packet
from eurobalise.language.variables import common as c
from eurobalise.language.versions import ALL, V1, V1_1, since

HEADER = (  # clause 8.4.2.1
    c.Q_UPDOWN,
    c.M_VERSION,
    c.Q_MEDIA,
    c.N_PIG,
    c.N_TOTAL,
    c.M_DUP,
    c.M_MCOUNT,
    c.NID_C,
    c.NID_BG,
    c.Q_LINK,
)

BALISE_GROUP = (c.Q_NEWCOUNTRY, If(this.Q_NEWCOUNTRY == 1, c.NID_C), c.NID_BG)

PACKETS = (
    packet(0, "Virtual balise cover marker", since(0x20), c.NID_VBCMK, framed=False),
    packet(2, "System version order", since(0x11), c.M_VERSION),
    packet(6, "Virtual balise cover order", since(0x11), c.Q_VBCO, c.NID_VBCMK, c.NID_C, If(this.Q_VBCO == 1, c.T_VBC)),
    packet(44, "Data for applications outside ETCS", V1, c.NID_XUSER, Rest()),
    packet(
        44, "Data for applications outside ETCS", since(0x20), c.NID_XUSER, If(this.NID_XUSER == 102, c.NID_NTC), Rest()
    ),
    packet(136, "Infill location reference", ALL, *BALISE_GROUP),
    packet(145, "Inhibition of the message consistency reaction", since(0x11)),
    packet(200, "Virtual balise cover marker", V1_1, c.NID_VBCMK),
    packet(254, "Default information", ALL),
    packet(255, "End of information", ALL, framed=False),
)
