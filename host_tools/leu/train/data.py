"""What an on-board knows before it meets a balise: its train, and the national values.

Ref: SUBSET-026 3.13.2, 3.18.3 and A.3.2; SUBSET-041 5.3.1.
"""

from dataclasses import dataclass
from typing import Literal

KMH = 1 / 3.6  # in m/s

Steps = tuple[tuple[float, float], ...]  # (from, value), ascending: each value holds until the next step
BrakePosition = Literal["passenger-p", "freight-p", "freight-g"]
Category = Literal["high", "medium"]

# The AMS categories have no ETCS values of their own. These are assumed.
CANT_DEFICIENCY_MM: dict[Category, int] = {"medium": 100, "high": 150}


@dataclass(frozen=True)
class Gamma:
    """Brakes given as decelerations, by speed in km/h. The emergency one is after the dry and wet factors."""

    emergency_m_s2: Steps
    service_m_s2: Steps
    emergency_build_up_s: float
    service_build_up_s: float


@dataclass(frozen=True)
class Lambda:
    """Brakes given as a percentage, which the conversion model turns into decelerations and times."""

    brake_percent: float


@dataclass(frozen=True)
class National:
    """The national values that the model uses, with the defaults of A.3.2."""

    staff_responsible_kmh: float = 40  # V_NVSTFF
    staff_responsible_m: float | None = None  # D_NVSTFF
    on_sight_kmh: float = 30  # V_NVONSIGHT
    limited_supervision_kmh: float = 100  # V_NVLIMSUPERV
    unfitted_kmh: float = 100  # V_NVUNFIT
    release_kmh: float = 40  # V_NVREL
    location_accuracy_m: float = 12  # Q_NVLOCACC
    service_brake_to_targets: bool = True  # Q_NVSBTSMPERM
    release_emergency_brake: bool = False  # Q_NVEMRRLS: before standstill
    ignore_speed_error: bool = False  # Q_NVINHSMICPERM
    kv_int: Steps = ((0, 0.7),)  # by speed in km/h
    kr_int: float = 0.9
    kt_int: float = 1.1


@dataclass(frozen=True)
class Train:
    """A train. Unless stated, its errors are the worst that SUBSET-041 allows."""

    name: str
    length_m: float
    brakes: Gamma | Lambda
    brake_position: BrakePosition = "passenger-p"
    category: Category | None = None
    max_speed_kmh: float = 200
    traction_cut_off_s: float = 0
    traction_cut_off_command: bool = False
    service_brake_command: bool = True
    rotating_mass_percent: float | None = None
    antenna_m: float = 0  # behind the front
    odometer_m: float = 5
    odometer_percent: float = 5
    speed_error_kmh: float | None = None
    national: National = National()
    assumed: bool = False  # its figures are no real train's

    @property
    def title(self) -> str:
        """The name, marked if the figures are assumed."""
        return f"{self.name} (assumed)" if self.assumed else self.name

    def speed_error(self, speed: float) -> float:
        """V_ura, in m/s. SUBSET-041 5.3.1.2: 2 km/h up to 30 km/h, rising to 12 km/h at 500 km/h."""
        if self.speed_error_kmh is not None:
            return self.speed_error_kmh * KMH
        return 2 * KMH + max(0.0, speed - 30 * KMH) * 10 / 470

    def doubt(self, group_m: float = 0, accuracy_m: float | None = None) -> "Doubt":
        """Its uncertainty of position past a group, whose accuracy is the national value unless linking gave one."""
        accuracy_m = self.national.location_accuracy_m if accuracy_m is None else accuracy_m
        return Doubt(group_m + self.antenna_m, accuracy_m + self.odometer_m, self.odometer_percent / 100)


@dataclass(frozen=True, slots=True)
class Doubt:
    """3.6.4.1: how far the front may be from where the train thinks it is. It grows from `from_m` on."""

    from_m: float = 0
    fixed_m: float = 0
    rate: float = 0

    def at(self, front_m: float) -> float:
        return self.fixed_m + self.rate * (front_m - self.from_m) if front_m > self.from_m else self.fixed_m

    def first_at(self, place_m: float) -> float:
        """Where the front is when the max safe front end reaches a place."""
        past = place_m - self.fixed_m - self.from_m
        return self.from_m + (past / (1 + self.rate) if past > 0 else past)

    def last_at(self, place_m: float) -> float:
        """Where the front is when the min safe front end reaches a place."""
        past = place_m + self.fixed_m - self.from_m
        return self.from_m + (past / (1 - self.rate) if past > 0 else past)


NO_DOUBT = Doubt()
