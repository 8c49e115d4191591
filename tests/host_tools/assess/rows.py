"""Ordinary rows, which each test changes in a column or two."""


def both(name, speed):
    """One speed on both profiles: both("sign1_", 80)."""
    return {f"{name}high": speed, f"{name}medium": speed}


def pick(record, *keys):
    return tuple(record[key] for key in keys)


TURNOUT = {  # PMAS 70
    "id": "T1",
    "turnout": "500:12",
    "main_line": "straight",
    "posted_speed": 50,
    "passenger_moves": "yes",
    **both("sign1_", 60),
}
SIGN = {"id": "S1", "kind": "permanent", "radius_m": "straight", **both("previous_", 90), **both("", 80)}
SIGNAL = {
    "id": "A1",
    "hazard": "overlap",
    "position": "protecting",
    "line_speed": 100,
    "target_speed": 40,
    "signal_to_hazard_m": 20,
    "release_m": 0,
    "deceleration": 0.6,
    "acceleration": 0.8,
}
