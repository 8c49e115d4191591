"""Setting the inputs by hand: at the simulator's pins, or in bench mode on an LEU whose jumper is fitted."""

import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from leu.device.errors import Refused
from leu.errors import LeuError
from leu.images.contents import Image
from leu.panel.connection import Sight
from leu.simulator.process import Simulator
from leu.sites.model import FAULT, INPUTS, OFF, State
from leu.verify.run import DISCONNECT
from leu_firmware import protocol

CONSENT_S = 300  # without a click, after which the balises may have been connected again


@dataclass(frozen=True)
class Inputs:
    """What the clicks ask for. A `failed` input or a `cut` link, named by its site, stays so from aspect to aspect."""

    aspect: State = field(default_factory=dict)
    failed: Mapping[str, str] = field(default_factory=dict)
    cut: frozenset[str] = frozenset()

    def showing(self, state: State) -> "Inputs":
        return replace(self, aspect={**self.aspect, **state})

    def failing(self, name: str, code: str | None) -> "Inputs":
        """Holds an input at a code, or with None mends it."""
        others = {other: held for other, held in self.failed.items() if other != name}
        return replace(self, failed=others | ({name: code} if code else {}))

    def cutting(self, site: str, cut: bool) -> "Inputs":
        return replace(self, cut=self.cut | {site} if cut else self.cut - {site})

    def mended(self) -> "Inputs":
        return Inputs(self.aspect)

    def state(self, image: Image) -> dict[str, str]:
        """Returns every input's code. Those of a cut link are faults, as an LEU reads them."""
        lost = [name for source in image.look_ahead.sources if source.site in self.cut for name in source.inputs]
        return {**dict.fromkeys(INPUTS, OFF), **self.aspect, **self.failed, **dict.fromkeys(lost, FAULT)}


class Forcing:
    """`inputs` is None while the panel forces nothing."""

    def __init__(self, simulator: Simulator | None) -> None:
        self.simulator = simulator
        self.inputs: Inputs | None = None
        self._lock = threading.Lock()
        self._forced_at = self._consent_ends = 0.0
        self._consent_for: object = None
        self._digest: str | None = None

    def allowed(self, seen: Sight) -> bool:
        """Whether a click may force the inputs now. On a real board, someone must have spoken for the balises."""
        if self.simulator:
            return True
        consent = self._consent_for == _identity(seen) and time.monotonic() < self._consent_ends
        return seen.status.jumper and (consent or seen.status.simulated)

    def consent(self, seen: Sight) -> None:
        """Takes the engineer's word that this LEU's balises are disconnected."""
        _need_jumper(seen)
        self._consent_for, self._consent_ends = _identity(seen), time.monotonic() + CONSENT_S

    def seconds_left(self) -> int:
        """How long until the LEU ends bench mode by itself."""
        return max(0, round(self._forced_at + protocol.BENCH_TIMEOUT_MS / 1000 - time.monotonic()))

    def change(self, seen: Sight, edit: Callable[[Inputs], Inputs]) -> None:
        """Forces what `edit` makes of the present inputs."""
        if seen.image is None:
            raise Refused(seen.leu.port, protocol.NO_TABLE)
        if self.simulator:
            with self._lock:
                self._show(self.simulator, edit(self.inputs or Inputs()), seen.image)
            return
        _need_jumper(seen)
        if not self.allowed(seen):
            raise LeuError(f"{DISCONNECT} Then press `The balises are disconnected`.")
        codes = seen.leu.status().codes  # which renews the nonce too
        inputs = edit(self.inputs or Inputs(codes))
        seen.leu.force(inputs.state(seen.image), seen.image.timing)
        with self._lock:
            self.inputs, self._forced_at = inputs, time.monotonic()
            self._consent_ends = self._forced_at + CONSENT_S

    def release(self, seen: Sight) -> None:
        """Returns the LEU to its real inputs, whoever forced them."""
        self._consent_for = None
        if seen.leu.status().bench:
            seen.leu.release()
        self.forget()

    def forget(self) -> None:
        """Drops the clicks of bench mode, which has ended or is another's now."""
        if not self.simulator:
            self.inputs = None

    def follow(self, seen: Sight) -> None:
        """Keeps step with the LEU, which ends bench mode by itself, and may be given a table with other inputs."""
        with self._lock:
            if not seen.status.jumper:
                self._consent_for = None
            if not seen.status.bench and seen.asked_at > self._forced_at:
                self.forget()
            if self.simulator and seen.image and seen.status.digest != self._digest:
                self._digest = seen.status.digest
                self._show(self.simulator, self.inputs or Inputs(), seen.image)

    def _show(self, simulator: Simulator, inputs: Inputs, image: Image) -> None:
        with suppress(OSError):  # it has stopped, and will show as lost
            simulator.set_inputs(inputs.state(image))
        self.inputs = inputs


def _identity(seen: Sight) -> object:
    return seen.leu, seen.status.site, seen.status.boot


def _need_jumper(seen: Sight) -> None:
    if not seen.status.jumper:
        raise Refused(seen.leu.port, protocol.JUMPER_NEEDED)
