"""The supervision limits: where each is met before a target, and its speed at a place.

Ref: SUBSET-026 3.13.8 and 3.13.9, without guidance curves and service brake feedback, as the defaults of A.3.2 have it.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from leu.train.brakes import a_gradient, brakes_of, lowest_under_train
from leu.train.curves import Curve, Profile
from leu.train.data import KMH, NO_DOUBT, Doubt, National, Train

Limit = Literal["ebi", "sbi", "warning", "permitted", "indication"]

T_WARNING, T_DRIVER = 2, 4  # A.3.1
_MARGINS = {"ebi": (7.5, 15, 210), "sbi": (5.5, 10, 210), "warning": (4, 5, 140)}  # A.3.1; each rises from 110 km/h


@lru_cache(maxsize=1024)
def ceiling_kmh(limit: Limit, speed_kmh: float) -> float:
    """3.13.9.2: a limit's speed where the permitted speed is constant."""
    if limit not in _MARGINS:
        return speed_kmh
    least, most, most_from_kmh = _MARGINS[limit]
    return speed_kmh + min(least + (most - least) * max(0.0, speed_kmh - 110) / (most_from_kmh - 110), most)


def t_traction(train: Train, t_bs2: float) -> float:
    """3.13.9.3.2.3: how long traction lasts after the emergency brake command."""
    if train.traction_cut_off_command:
        return max(train.traction_cut_off_s - (T_WARNING + t_bs2), 0)
    return train.traction_cut_off_s


def t_indication(t_bs: float) -> float:
    """3.13.9.3.6.2."""
    return max(0.8 * t_bs, 5) + T_DRIVER


class Distances(NamedTuple):
    """How far before a target each limit is met. Infinite where the brake cannot hold the train on the fall."""

    ebd_m: float
    ebi_m: float
    sbi_m: float
    warning_m: float
    permitted_m: float
    indication_m: float


class Braking:
    """A train on a gradient profile of (at_m, permille). The first gradient holds in rear, and the last ahead."""

    def __init__(
        self, train: Train, gradients: Sequence[tuple[float, float]] = (), national: National | None = None
    ) -> None:
        self.train, self.national = train, national or train.national
        self.brakes = brakes_of(train, self.national)
        lowest = lowest_under_train(gradients, train.length_m)
        rotating = train.rotating_mass_percent
        self.slope = Profile([place for place, _ in lowest], [a_gradient(value, rotating) for _, value in lowest])

    def target(self, at_m: float, speed_kmh: float, doubt: Doubt = NO_DOUBT) -> "Target":
        """3.13.8.3.1: a speed restriction, or a limit of authority."""
        return Target(self, at_m, speed_kmh, doubt)

    def end(self, at_m: float, doubt: Doubt = NO_DOUBT, *, danger_m: float = 0, release_kmh: float = 0) -> "End":
        """3.13.8.3.2 and 3.13.8.4: an end of authority, with its supervised location `danger_m` beyond."""
        return End(self, at_m, danger_m, release_kmh, doubt)


class Target:
    """The limits that come from an EBD curve. Places are those of the front, as the train estimates it."""

    def __init__(self, braking: Braking, at_m: float, speed_kmh: float, doubt: Doubt, *, stop: bool = False) -> None:
        train, brakes = braking.train, braking.brakes
        self.braking, self.at_m, self.target_kmh, self.doubt = braking, at_m, speed_kmh, doubt
        factor = brakes.kto if speed_kmh > 0 else 1  # A.3.8.4, A.3.9.4
        service = train.service_brake_command and braking.national.service_brake_to_targets
        t_bs2 = brakes.t_bs * factor if service else 0  # 3.13.9.3.3.3, 3.13.9.3.3.5
        self.t_traction = t_traction(train, t_bs2)
        self.t_berem = max(brakes.t_be * factor - self.t_traction, 0)  # 3.13.9.3.2.6
        self.lead_s: dict[Limit, float] = {  # how long before the EBI each limit is met
            "ebi": 0,
            "sbi": t_bs2,  # 3.13.9.3.3.2
            "warning": t_bs2 + T_WARNING,  # 3.13.9.3.4.1
            "permitted": t_bs2 + T_DRIVER,  # 3.13.9.3.5.1
            "indication": t_bs2 + T_DRIVER + t_indication(brakes.t_bs * factor),  # 3.13.9.3.6.1
        }
        crossing = 0 if stop else ceiling_kmh("ebi", speed_kmh) * KMH
        self.ebd = Curve(Profile.by_squared_speed(brakes.a_brake_safe), braking.slope, at_m, crossing, speed_kmh * KMH)

    def v_delta0(self, speed: float) -> float:
        """3.13.9.3.2.1, in m/s."""
        return 0 if self.braking.national.ignore_speed_error else self.braking.train.speed_error(speed)

    def d_ebi(self, speed: float, acceleration: float = 0) -> float:
        """3.13.9.3.2.8 to 3.13.9.3.2.12: the place of the EBI for the max safe front end, at a speed in m/s."""
        safe, target = speed + self.v_delta0(speed), self.target_kmh * KMH
        if acceleration <= 0 and safe >= target:  # as below, but this is most of a journey's work
            return self.ebd.place(safe) - safe * (self.t_traction + self.t_berem)
        v_delta1 = max(acceleration, 0) * self.t_traction
        v_delta2 = min(max(acceleration, 0), 0.4) * self.t_berem
        coasting = max(safe + v_delta1, target)
        d_bec = max(safe + v_delta1 / 2, target) * self.t_traction + (coasting + v_delta2 / 2) * self.t_berem
        return self.ebd.place(coasting + v_delta2) - d_bec

    def place_m(self, limit: Limit, speed_kmh: float, acceleration_m_s2: float = 0) -> float:
        """Where a train at that speed meets a limit. It acts only above `lowest_kmh(limit)`."""
        speed = speed_kmh * KMH
        return self.doubt.first_at(self.d_ebi(speed, acceleration_m_s2) - speed * self.lead_s[limit])

    def lowest_kmh(self, limit: Limit) -> float:
        """3.13.10.4.10, Table 8: the speed up to which the limit does not act."""
        return ceiling_kmh(limit, self.target_kmh)

    def speed_kmh(self, limit: Limit, at_m: float) -> float:
        """The steady speed at which a limit is met at a place. At the target and beyond, that is `lowest_kmh`."""
        return max(self._speed(limit, at_m) / KMH, self.lowest_kmh(limit))

    def _speed(self, limit: Limit, at_m: float) -> float:
        front_m, lead_s, speed = at_m + self.doubt.at(at_m), self.lead_s[limit], 0.0
        error = self.v_delta0(0)
        for _ in range(4):  # the error depends on the speed, but so little that this settles at once
            speed = self.ebd.speed(front_m - error * lead_s, lead_s + self.t_traction + self.t_berem) - error
            if (better := self.v_delta0(speed)) == error:
                break
            speed, error = speed + error - better, better
        return speed

    def distances(self, speed_kmh: float) -> Distances:
        """How far before the target a train at a steady speed meets the EBD and each limit."""
        ebd_m = self.doubt.first_at(self.ebd.place(speed_kmh * KMH))
        found = Distances(self.at_m - ebd_m, *(self.at_m - self.place_m(limit, speed_kmh) for limit in self.lead_s))
        return found._replace(permitted_m=max(found.permitted_m, 0))  # 3.13.9.3.5.1: never past the target


class End(Target):
    """The limits before an end of authority: the earlier of the supervised location's EBD and the end's own SBD."""

    def __init__(self, braking: Braking, at_m: float, danger_m: float, release_kmh: float, doubt: Doubt) -> None:
        super().__init__(braking, at_m + danger_m, 0, doubt, stop=True)
        self.at_m, self.release_kmh = at_m, release_kmh
        self.sbd = Curve(Profile.by_squared_speed(braking.brakes.a_brake_service), braking.slope, at_m, 0, 0)

    def place_m(self, limit: Limit, speed_kmh: float, acceleration_m_s2: float = 0) -> float:
        supervised_m, speed = super().place_m(limit, speed_kmh, acceleration_m_s2), speed_kmh * KMH
        if limit == "ebi":
            return supervised_m
        return min(supervised_m, self.sbd.place(speed) - speed * self.lead_s[limit])  # 3.13.9.3.3.1

    def lowest_kmh(self, limit: Limit) -> float:
        """3.13.10.4.10, Table 9."""
        return self.release_kmh

    def _speed(self, limit: Limit, at_m: float) -> float:
        supervised = super()._speed(limit, at_m)
        return supervised if limit == "ebi" else min(supervised, self.sbd.speed(at_m, self.lead_s[limit]))


def distances(train: Train, from_kmh: float, to_kmh: float, permille: float = 0) -> Distances:
    """How far before a speed target each limit is met, on one gradient and without odometer error."""
    return Braking(train, ((0, permille),)).target(0, to_kmh).distances(from_kmh)
