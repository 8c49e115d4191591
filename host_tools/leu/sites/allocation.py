"""Which input each lamp or contact is wired to.

Ref: AMS Circuit Design Standard, section 8. The first input of each is the one to use unless it is taken.
"""

from collections.abc import Mapping

Allocation = Mapping[str, tuple[str, ...]]

REVOKE, LEAST, OTHER, MOST = "Revoke TSM", "Least Restrictive TSM", "Other TSM", "Most Restrictive TSM"
INHIBIT = "Inhibit EBI"

# 8.1. The second function of a cascade starts again at input 4.
CONTACTS: Allocation = {
    REVOKE: ("A1", "A4"),
    LEAST: ("A2", "A5"),
    OTHER: ("A3", "A4", "A5", "A6"),
    MOST: ("A3", "A4", "A5", "A6"),
    INHIBIT: ("A6",),
}

# 8.2
_SUBSIDIARY: Allocation = {"SRI": ("B1", "B2", "B5"), "Shunt": ("B3",), "LSp": ("B4",)}
_REPEATERS: Allocation = {"LH JP": ("B5",), "RH JP": ("B6",)}
_ROUTE_INDICATORS: Allocation = {"D": ("A5", "A6")}

SINGLE_LIGHT: Allocation = {
    "MK LT": ("A1",),
    "R": ("A2",),
    "Y": ("A3",),
    "G": ("A4",),
    "BOL (LH)": ("A5",),
    "BOL (RH)": ("A6",),
    **_SUBSIDIARY,
    **_REPEATERS,
}
SINGLE_LIGHT_JUNCTION: Allocation = {
    "MK LT": ("A1",),
    "Y": ("A2",),
    "BOL": ("A3", "A5", "A6"),
    "BOL (LH)": ("A3",),
    "BOL (RH)": ("A3", "A5", "A6"),
    "G": ("A4",),
    **_ROUTE_INDICATORS,
    **_SUBSIDIARY,
}
DOUBLE_LIGHT: Allocation = {
    "BTM R": ("A1",),
    "TOP R": ("A2",),
    "TOP G": ("A3",),
    "BTM G": ("A4",),
    "BTM Y": ("A5",),
    "TOP Y": ("A6",),
    **_SUBSIDIARY,
    **_REPEATERS,
}
DOUBLE_LIGHT_JUNCTION: Allocation = {
    "TOP R": ("A1",),
    "TOP Y": ("A2",),
    "TOP G": ("A3",),
    "BTM G": ("A4",),
    **_ROUTE_INDICATORS,
    **_SUBSIDIARY,
}

ALLOCATIONS: Mapping[str, Allocation] = {
    "contact sensing": CONTACTS,
    "a single-light signal": SINGLE_LIGHT,
    "a double-light signal": DOUBLE_LIGHT,
    "a single-light junction signal": SINGLE_LIGHT_JUNCTION,
    "a double-light junction signal": DOUBLE_LIGHT_JUNCTION,
}


def allocated(allocation: Allocation, label: str) -> tuple[str, ...]:
    """Returns the inputs that a label may have, or none if the allocation does not know it.

    A number or a route may follow the standard's name, as in `SRI 2`, `D1` and `Other TSM (3A)`.
    """
    if label in allocation:
        return allocation[label]
    stem = label.partition(" (")[0].rstrip("0123456789 ")
    return allocation.get(stem, ()) if stem in CONTACTS or (stem in ("SRI", "D") and " (" not in label) else ()
