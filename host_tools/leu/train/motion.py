"""Moves the train, from one change to the next, under its driver and the on-board's brake commands.

Ref: SUBSET-026 3.13.10 for the commands. Each step has one acceleration, and ends where anything may change.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence

from leu.train import summary
from leu.train.brakes import value_at
from leu.train.data import KMH
from leu.train.driver import STEP_S, Outlook, step_m
from leu.train.limits import T_WARNING, Target, ceiling_kmh
from leu.train.onboard import OnBoard
from leu.train.supervision import CLOSE_KMH, TRACTION_M_S2

_INSTANT_S = 0.002  # how exactly a change is found
_CRAWL_KMH = 1  # below this, a braked train comes to a stand before the brake is off


class Motion:
    """`service_s` and `emergency_s` are the times at which those brakes were commanded, while they are."""

    def __init__(
        self, onboard: OnBoard, wanted_kmh: float, obeys: bool, proceeds_m: Sequence[float], *, pushes: bool = False
    ) -> None:
        self.onboard, self.later, self.proceeds_m, self.pushes = onboard, (wanted_kmh, obeys), proceeds_m, pushes
        self.wanted_kmh, self.obeys = (onboard.speed_kmh, obeys) if onboard.mode == "LS" else (wanted_kmh, True)
        self.outlook = Outlook(onboard.supervisions[-1], self.wanted_kmh, pushes)
        self.acceleration = 0.0
        self.service_s: float | None = None
        self.emergency_s: float | None = None
        self.until_standstill = False  # whether the emergency brake command lasts so long
        self.traction_until_s = self.coasting_until_s = -math.inf

    def fork(self) -> "Motion":
        """A copy, with its own on-board, that can go another way from here."""
        twin = object.__new__(Motion)
        vars(twin).update(vars(self))
        twin.onboard = self.onboard.fork()
        return twin

    @property
    def braked(self) -> bool:
        return self.service_s is not None or self.emergency_s is not None

    def coast(self) -> None:
        """Takes the power and the brakes off at once."""
        self._release()
        self.acceleration, self.coasting_until_s = 0.0, -math.inf

    def stand(self) -> str:
        """At standstill: returns why the train stays there, or else releases its brakes."""
        onboard = self.onboard
        self._look()
        if onboard.mode == "TR":
            return "it was tripped"
        if onboard.halted_by and onboard.mode not in ("SR", "UN"):
            return "its authority now ends here"  # 3.16.2.6.2
        onboard.halted_by = ""
        self._release()
        self.coasting_until_s = -math.inf
        if self.outlook.action(onboard.front_m, 0) == "drive":
            return ""
        ends = [entry.target.at_m for entry in self.outlook.watches if entry.target.target_kmh == 0]
        if not ends or not self.outlook.cruising_kmh(onboard.front_m):
            return "its permitted speed is 0"
        return (
            f"it {'may go no nearer to' if onboard.front_m < min(ends) else 'is past'} the stop at {min(ends):,.0f} m"
        )

    def step(self, until_m: float) -> None:
        """Moves the train on, at most to a place."""
        onboard = self.onboard
        self._look()
        self._command()
        self.acceleration, most_s = self._choose()
        front_m, kmh, acceleration = onboard.front_m, onboard.speed_kmh, self.acceleration
        until_m = min(until_m, self.outlook.supervision.next_change_m(front_m))
        to_place_s = _time_to_cover(until_m - front_m, kmh * KMH, acceleration)
        next_kmh = self._next_speed_kmh()
        to_speed_s = (next_kmh - kmh) * KMH / acceleration if acceleration else math.inf
        seconds = self._until_change(min(most_s, to_place_s, to_speed_s))
        onboard.front_m, onboard.speed_kmh = self._after(seconds)
        onboard.time_s += seconds
        if seconds == to_place_s or onboard.front_m > until_m:
            onboard.front_m = until_m
        if seconds == to_speed_s or (acceleration < 0 and onboard.speed_kmh < CLOSE_KMH):
            onboard.speed_kmh = next_kmh

    def _look(self) -> None:
        if self.outlook.supervision is not self.onboard.supervisions[-1]:
            if self.onboard.track.authority:  # until the first, the driver obeys, or holds the speed that he came at
                self.wanted_kmh, self.obeys = self.later
            self.outlook = Outlook(self.onboard.supervisions[-1], self.wanted_kmh, self.pushes)
            if self.obeys:
                self.outlook.read_signal(self.proceeds_m)

    def _command(self) -> None:
        """Triggers and revokes the brake commands."""
        onboard, supervision = self.onboard, self.outlook.supervision
        national = supervision.braking.national
        state = onboard.front_m, onboard.speed_kmh, self.acceleration
        if onboard.mode == "TR" or onboard.halted_by:
            self._apply(emergency=onboard.mode == "TR" or not onboard.train.service_brake_command)
        if onboard.mode == "TR":
            return
        if not self.until_standstill and (cause := supervision.exceeded("ebi", *state)) is not None:
            if self.emergency_s is None:
                onboard.tell("emergency-brake", f"Emergency brake: {summary.cause_text(cause)}.")
            self._apply(emergency=True)
            self.until_standstill = not national.release_emergency_brake
        elif not self.braked and (cause := supervision.exceeded("sbi", *state)) is not None:
            allowed = national.service_brake_to_targets or not isinstance(cause, Target)
            if allowed and onboard.train.service_brake_command:
                onboard.tell("service-brake", f"Service brake: {summary.cause_text(cause)}.")
            else:  # 3.13.10.2.3
                onboard.tell("emergency-brake", f"Emergency brake: {summary.cause_text(cause)}.")
            self._apply(emergency=onboard.events[-1].event == "emergency-brake")
            if onboard.train.traction_cut_off_command and isinstance(cause, Target):
                self.traction_until_s -= T_WARNING  # 3.13.9.3.2.4: it was cut at the warning
        elif self.braked and self._may_release(*state):
            self._release()

    def _apply(self, *, emergency: bool) -> None:
        now_s = self.onboard.time_s
        if not self.braked and self.acceleration > 0:
            self.traction_until_s = now_s + self.onboard.train.traction_cut_off_s
        if emergency and self.emergency_s is None:
            self.emergency_s = now_s
        elif not emergency and self.service_s is None:
            self.service_s = now_s

    def _may_release(self, front_m: float, kmh: float, acceleration: float) -> bool:
        """Tables 6, 10 and 11."""
        held = self.until_standstill or self.onboard.halted_by or kmh < _CRAWL_KMH
        return not held and self.outlook.supervision.exceeded("permitted", front_m, kmh, acceleration) is None

    def _release(self) -> None:
        self.service_s = self.emergency_s = None
        self.until_standstill, self.traction_until_s = False, -math.inf
        self.coasting_until_s = self.onboard.time_s + max(self.outlook.supervision.braking.brakes.t_bs, STEP_S)

    def _choose(self) -> tuple[float, float]:
        """The acceleration, and the longest time for which it holds."""
        front_m, kmh, now_s = self.onboard.front_m, self.onboard.speed_kmh, self.onboard.time_s
        if self.braked:
            return self._under_command()
        action = self.outlook.action(front_m, kmh) if self.obeys else "drive"
        if action == "brake":
            aim = self.outlook.aim_kmh(front_m, kmh) * KMH
            wanted = ((kmh * KMH) ** 2 - aim**2) / (2 * step_m(kmh))
            deceleration = min(wanted, self._deceleration(emergency=False))
            return -deceleration, _time_to_cover(step_m(kmh), kmh * KMH, -deceleration)
        if now_s < self.coasting_until_s - 1e-9:  # the brakes are coming off
            return 0, self.coasting_until_s - now_s
        if action == "hold" or kmh > self.wanted_kmh - CLOSE_KMH:
            return 0, math.inf
        if self.pushes and kmh > ceiling_kmh("sbi", self.outlook.supervision.ceiling_at(front_m)) - CLOSE_KMH:
            return 0, math.inf
        # The limits allow for the acceleration. Where that would meet one at once, the power never comes on.
        refused = self.outlook.supervision.exceeded("sbi", front_m, kmh, TRACTION_M_S2) is not None
        return (0 if refused else TRACTION_M_S2), math.inf

    def _under_command(self) -> tuple[float, float]:
        """The emergency brake acts after its build-up time. The service brake comes in two halves around its own."""
        now_s, brakes = self.onboard.time_s + 1e-9, self.outlook.supervision.braking.brakes
        stages = []  # from when, and with what deceleration
        if self.service_s is not None:
            full = self._deceleration(emergency=False)
            stages += [(self.service_s + brakes.t_bs / 2, full / 2), (self.service_s + brakes.t_bs * 3 / 2, full)]
        if self.emergency_s is not None:
            stages.append((self.emergency_s + brakes.t_be, self._deceleration(emergency=True)))
        changes = [self.traction_until_s, *(from_s for from_s, _ in stages)]
        most_s = min([STEP_S / 2, *(from_s - self.onboard.time_s for from_s in changes if from_s > now_s)])
        if now_s < self.traction_until_s:  # 3.13.9.3.2.2: no brake counts until the traction is off
            return (TRACTION_M_S2 if self.onboard.speed_kmh < self.wanted_kmh - CLOSE_KMH else 0), most_s
        return -max((deceleration for from_s, deceleration in stages if from_s <= now_s), default=0), most_s

    def _deceleration(self, *, emergency: bool) -> float:
        """The train brakes no better than its on-board assumes, on the gradient that it was told."""
        braking = self.outlook.supervision.braking
        steps = braking.brakes.a_brake_safe if emergency else braking.brakes.a_brake_service
        slope = braking.slope.values[bisect_right(braking.slope.starts, self.onboard.front_m) - 1]
        return value_at(steps, self.onboard.speed_kmh) + slope

    def _next_speed_kmh(self) -> float:
        """The next speed on the way at which something changes."""
        speeds, kmh = self.outlook.speeds_kmh, self.onboard.speed_kmh
        if self.acceleration > 0:
            return speeds[bisect_right(speeds, kmh + CLOSE_KMH / 2)]
        return speeds[bisect_right(speeds, kmh - CLOSE_KMH / 2, 1) - 1]

    def _after(self, seconds: float) -> tuple[float, float]:
        speed, gain = self.onboard.speed_kmh * KMH, self.acceleration * seconds
        return self.onboard.front_m + (speed + gain / 2) * seconds, max(0.0, speed + gain) / KMH

    def _until_change(self, seconds: float) -> float:
        """Shortens a step to where the on-board or the driver would first act otherwise."""
        early, late = 0.0, seconds - _INSTANT_S
        if late <= 0 or not self._changes(late):
            return seconds
        while late - early > _INSTANT_S:
            middle = (early + late) / 2
            early, late = (early, middle) if self._changes(middle) else (middle, late)
        return late

    def _changes(self, seconds: float) -> bool:
        (front_m, kmh), supervision = self._after(seconds), self.outlook.supervision
        state = front_m, kmh, self.acceleration
        if self.braked:
            if self.until_standstill or self.onboard.mode == "TR":
                return False
            return self._may_release(*state) or (
                self.emergency_s is None and supervision.exceeded("ebi", *state) is not None
            )
        if self.obeys and self.acceleration >= 0:
            action = self.outlook.action(front_m, kmh)
            if action == "brake" or (action == "hold" and self.acceleration > 0):
                return True
        return supervision.exceeded("sbi", *state) is not None


def _time_to_cover(metres: float, speed: float, acceleration: float) -> float:
    square = speed * speed + 2 * acceleration * metres
    return 2 * metres / (speed + math.sqrt(square)) if square > 0 else math.inf
