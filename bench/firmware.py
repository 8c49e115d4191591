"""The figures of docs/timing.md and docs/simulator.md: reaction times, memory, traces and `leu verify`."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from leu.images.format import pack_image
from leu.simulator.process import simulate
from leu.sites.circuits import circuits
from tests.firmware.signals import walk
from tests.firmware.small_heap import work_in
from tests.firmware.test_transitions import CONDITIONS
from tests.puppet import Puppet
from tests.tables import install, largest, standard


def seconds(*arguments: object) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "leu", *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - began


def reactions(folder: Path) -> None:
    puppet, count = Puppet(), 0
    worst: dict[str, list[tuple[float, float]]] = {}
    for circuit in circuits():
        image = standard(circuit)
        install(image, folder)
        far = any(mask.codes.get("N1") == "01" for mask in image.outputs[0].masks)
        for seed, (dont_care, gap_ms) in enumerate(CONDITIONS):
            steps, _, times = walk(puppet, folder, image, f"{circuit} {seed}", dont_care, gap_ms)
            count += len(steps)
            for step, time_ms in zip(steps, times, strict=True):
                kind = step.reaction + " (two flashers)" * (far and step.reaction == "pulsating")
                worst.setdefault(kind, []).append((time_ms, step.deadline - step.last_move - time_ms))
    puppet.close()
    print(f"Reaction times over {count:,} transitions:")
    for kind, found in worst.items():
        print(f"  {kind}: longest {max(found)[0]:.0f} ms, least margin {min(margin for _, margin in found):.0f} ms")


def verifying(folder: Path) -> bool:
    times = {}
    for name, image in [*((circuit, standard(circuit)) for circuit in circuits()), ("largest", largest())]:
        (folder / "site.leu").write_bytes(pack_image(image))
        with simulate([pack_image(image)]) as (simulator,):
            times[name] = seconds("verify", folder / "site.leu", "--port", simulator.port)
    biggest, slowest = times.pop("largest"), max(times, key=times.__getitem__)
    print(f"leu verify: at most {times[slowest]:.2f} s (circuit {slowest}); the largest site {biggest:.2f} s")
    return max(biggest, times[slowest]) < 5


def tracing(folder: Path) -> bool:
    (folder / "site.leu").write_bytes(pack_image(standard("12")))
    speeds = []
    for name, lit_ms, period_ms, length_ms in (("a flasher", 500, 1000, 3_600_000), ("100 Hz ripple", 6, 10, 600_000)):
        rows = (f"{at},A3,on\n{at + lit_ms},A3,off\n" for at in range(0, length_ms, period_ms))
        (folder / "trace.csv").write_text("time_ms,input,level\n" + "".join(rows))
        speeds.append(length_ms / 1000 / seconds("sim", folder / "site.leu", "--trace", folder / "trace.csv"))
        print(f"leu sim --trace, {length_ms // 60_000} minutes of {name}: {speeds[-1]:,.0f} times real time")
    return min(speeds) >= 100


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        reactions(folder)
        print(f"The largest table in a 128 KB heap: {work_in(128, folder)[1] / 1024:.0f} KB free")
        met = [verifying(folder), tracing(folder)]
    sys.exit(0 if all(met) else "A target was missed.")


if __name__ == "__main__":
    main()
