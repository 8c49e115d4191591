"""Every packet that a balise may send. Ref: SUBSET-026 clause 7.4.2, with the older versions of clause 6.5.

`this.X` is the variable X of the same block, and `this._.X` that of the block around it.
"""

from functools import cache

from eurobalise.language.grammar import Layout, Rest, packet
from eurobalise.language.packets import authority, conditions, driver, general, national, speeds, transitions
from eurobalise.language.versions import ALL, V1_1

LAYOUTS: list[Layout] = sorted(
    (
        layout
        for module in (authority, conditions, driver, general, national, speeds, transitions)
        for layout in module.PACKETS
    ),
    key=lambda layout: (layout.nid, layout.versions),
)
END = 255


@cache
def layout_of(nid: int, m_version: int) -> Layout:
    """Returns a packet's layout in a system version. A packet that is unknown there has no `versions`.

    An unknown X.Y is read as the last known version of its X. 1.0 is read as 1.1, which only adds packets.
    """
    family = [version for version in ALL if version >> 4 == m_version >> 4]
    version = m_version if m_version in family or not family else family[-1]
    version = V1_1[0] if version >> 4 == 1 else version
    for layout in LAYOUTS:
        if layout.nid == nid and (version in layout.versions or nid == END):
            return layout
    return packet(nid, "unknown packet", (), Rest())
