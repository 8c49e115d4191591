"""National values from packets 3 and 203. Ref: SUBSET-026 3.18.2 and 3.13.2.3.7."""

from dataclasses import replace
from typing import Any

from eurobalise import Packet
from leu.train.brakes import brakes_of, value_at
from leu.train.data import National, Steps, Train
from leu.train.packets import ENDLESS, metres

_SPEEDS = {
    "staff_responsible_kmh": "V_NVSTFF",
    "on_sight_kmh": "V_NVONSIGHT",
    "limited_supervision_kmh": "V_NVLIMSUPERV",
    "unfitted_kmh": "V_NVUNFIT",
    "release_kmh": "V_NVREL",
}
_FLAGS = {
    "service_brake_to_targets": "Q_NVSBTSMPERM",
    "release_emergency_brake": "Q_NVEMRRLS",
    "ignore_speed_error": "Q_NVINHSMICPERM",
}
_LENGTHS_M = (0, 25, 50, 75, 100, 150, *range(200, 2701, 100))  # by L_NVKRINT
NOT_MODELLED = {"Q_NVGUIPERM": "guidance curves", "Q_NVSBFBPERM": "service brake feedback"}


def valid_from_m(packet: Packet) -> float:
    """How far past the group the values apply."""
    return 0 if packet["D_VALIDNV"] == ENDLESS else metres(packet, packet["D_VALIDNV"])


def with_packet(national: National, packet: Packet, train: Train) -> National:
    """The values, with those that the packet states."""
    stated: dict[str, Any] = {field: 5 * packet[name] for field, name in _SPEEDS.items() if name in packet}
    stated |= {field: bool(packet[name]) for field, name in _FLAGS.items() if name in packet}
    if "D_NVSTFF" in packet:
        stated["staff_responsible_m"] = None if packet["D_NVSTFF"] == ENDLESS else metres(packet, packet["D_NVSTFF"])
    if "Q_NVLOCACC" in packet:
        stated["location_accuracy_m"] = packet["Q_NVLOCACC"]
    if "M_NVKTINT" in packet:
        by_length = zip(packet.values("L_NVKRINT"), packet.values("M_NVKRINT"), strict=True)
        steps = [(_LENGTHS_M[length], 0.05 * factor) for length, factor in by_length]
        stated["kr_int"] = value_at(steps, train.length_m - 1e-6)  # a step includes its upper end
        stated["kt_int"] = 0.05 * packet["M_NVKTINT"]
        stated["kv_int"] = _kv_int(packet, train) or National().kv_int
    elif "Q_NVKINT" in packet:
        stated |= {field: getattr(National(), field) for field in ("kv_int", "kr_int", "kt_int")}
    return replace(national, **stated)


def _kv_int(packet: Packet, train: Train) -> Steps:
    """3.13.6.2.1.8: the set for the train's brake position. A passenger train's lies between two subsets."""
    wanted = train.brake_position == "passenger-p"
    chosen, pivots = False, []
    factors: dict[float, list[float]] = {}
    for name, value in packet.fields:
        if name == "Q_NVKVINTSET":
            chosen = value == wanted
        elif chosen and name in ("A_NVP12", "A_NVP23"):
            pivots.append(0.05 * value)
        elif chosen and name == "V_NVKVINT":
            step = factors[5 * value] = []
        elif chosen and name == "M_NVKVINT":
            step.append(0.02 * value)
    share = 0.0
    if pivots:
        emergency = brakes_of(train, train.national).a_brake_emergency
        a_ebmax = max(deceleration for from_kmh, deceleration in emergency if from_kmh < train.max_speed_kmh)
        a_p12, a_p23 = pivots[-2:]
        share = 0 if a_ebmax <= a_p12 else 1 if a_ebmax >= a_p23 else (a_ebmax - a_p12) / (a_p23 - a_p12)
    return tuple((speed, pair[0] + share * (pair[-1] - pair[0])) for speed, pair in sorted(factors.items()))
