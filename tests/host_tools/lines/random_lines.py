"""Seeded random lines: branches, loops and sidings, with rising or falling kilometrage on each track."""

import random
from pathlib import Path

HEADERS = {
    "tracks": "id,from_km,to_km,high,medium,end",
    "signals": "id,track,km,sensing,light,trainstop,overlap_high,overlap_medium,warning_signals,repeaters",
    "turnouts": "id,track,km,to_track,to_km,length_m,turnout,crossing,switch_m,main_line,design_speed,posted_speed",
    "speed-signs": "id,track,km,kind,high,medium",
    "gradients": "track,km,permille",
    "curves": "track,km,radius_m",
    "features": "id,track,km,to_km,kind,crossing,high_risk,warning_required_s,warning_actual_s",
}
GEOMETRIES = [
    ("500:12,curved,,straight,", 60),
    ("160:6,curved,,straight,", 25),
    ("1 in 9,straight,6.1,straight,25", 25),
]
CLEAR_START_M = 2600  # no hazard is nearer than this to where trains enter


class _Track:
    def __init__(self, line, name, length_m, end, falling, speeds):
        self.line, self.name, self.length_m = line, name, length_m
        self.start_km, self.sign = line.rng.randrange(30_000, 90_000) / 1000, -1 if falling else 1
        line.add("tracks", name, self.km(0), self.km(length_m), *speeds, end)
        rng, at_m = line.rng, 0
        while at_m < length_m:
            line.add("gradients", name, self.km(at_m), rng.choice([0, rng.randint(-200, 200) / 10]))
            at_m += rng.choice([rng.randint(60, 300), rng.randint(300, 2500)])
        for at_m in range(0, length_m, 1700):
            line.add("curves", name, self.km(at_m), rng.choice(["straight", "straight", 400, 900]))

    def km(self, at_m):
        return f"{self.start_km + self.sign * at_m / 1000:.3f}"

    def signal(self, at_m, hazards=True):
        rng = self.line.rng
        sensing, light = rng.choice(["contact", "current"]), rng.choice(["single", "double"])
        overlap = rng.choice([(50, 45), (40, 40), (25, 25)]) if hazards and rng.random() < 0.2 else ("", "")
        trainstop = "yes" if rng.random() < 0.3 else "no"
        more = rng.choice([1, 1, 2]), rng.choice(["yes", "no"])
        self.line.add(
            "signals", self.line.name("S"), self.name, self.km(at_m), sensing, light, trainstop, *overlap, *more
        )

    def furnish(self, from_m):
        """Speed signs, platforms and crossings."""
        rng, line = self.line.rng, self.line
        for at_m in range(from_m + 7, self.length_m - 200, 900):
            if rng.random() < 0.3:
                medium = rng.choice([40, 60, 70, 80, 90, 100, 115])
                high = medium + rng.choice([0, 0, 5, 15])
                line.add("speed-signs", line.name("V"), self.name, self.km(at_m), "permanent", high, medium)
            place, draw = (line.name("F"), self.name, self.km(at_m + 50)), rng.random()
            if draw < 0.1:
                line.add("features", *place, self.km(at_m + 190), "platform", "", "", "", "")
            elif draw < 0.2:
                line.add("features", *place, "", "crossing", "warning-time", "", 30, rng.choice([30, 33, 45]))

    def turnout(self, at_m, to_track, to_m):
        rng = self.line.rng
        ends = self.name, self.km(at_m), to_track.name, to_track.km(to_m)
        self.line.add("turnouts", self.line.name("T"), *ends, 40, *rng.choice(GEOMETRIES))


class _Line:
    def __init__(self, seed):
        self.rng, self.rows, self.count = random.Random(seed), {name: [] for name in HEADERS}, 0

    def add(self, table, *cells):
        self.rows[table].append(",".join(map(str, cells)))

    def name(self, prefix):
        self.count += 1
        return f"{prefix}{self.count}"

    def track(self, prefix, length_m, end, speeds):
        return _Track(self, self.name(prefix), length_m, end, self.rng.random() < 0.5, speeds)

    def diverge(self, main, toe_m, room_m):
        """Adds a branch, a siding, or a loop that comes back within `room_m`."""
        rng = self.rng
        kind = rng.choice(["Branch", "Siding", "Loop"] if room_m > 700 else ["Branch", "Siding"])
        if kind == "Branch":
            track = self.track(kind, rng.randint(1500, 3500), "open", [rng.choice([50, 70, 80])] * 2)
            track.signal(rng.randint(500, 1300))
            track.furnish(rng.randint(300, 900))
        elif kind == "Siding":
            track = self.track(kind, rng.randint(300, 1200), "buffer-stop", [rng.choice([25, 40])] * 2)
        else:
            track = self.track(kind, rng.randint(550, min(room_m - 100, 1000)), "", [rng.choice([25, 40, 50])] * 2)
            track.signal(track.length_m - rng.randint(60, 150))
            track.turnout(track.length_m, main, toe_m + track.length_m + 80)
        main.turnout(toe_m, track, 0)


def write_random_line(folder: Path, seed: int) -> Path:
    """An odd seed's main line has falling kilometrage."""
    line = _Line(seed)
    rng = line.rng
    places = [rng.randint(600, 1200)]
    for _ in range(rng.randint(4, 7)):
        places.append(places[-1] + rng.randint(600, 1900))
    speeds = rng.choice([(80, 80), (100, 90), (115, 100), (130, 115)])
    main = _Track(line, "Main", places[-1] + 1200, rng.choice(["open", "open", "buffer-stop"]), seed % 2, speeds)
    main.furnish(CLEAR_START_M)
    for at_m, next_m in zip(places, [*places[1:], main.length_m], strict=True):
        main.signal(at_m, hazards=at_m > CLEAR_START_M)
        toe_m = at_m + rng.randint(40, 250)
        while at_m > CLEAR_START_M and toe_m < next_m - 200 and rng.random() < 0.45:
            line.diverge(main, toe_m, next_m - toe_m - 100)
            toe_m += rng.randint(120, 400)
    folder.mkdir(parents=True, exist_ok=True)
    settings = f'format = 1\n[line]\nid = "random-{seed}"\nrevision = 1\nnid_c = 500\nfirst_nid_bg = 1\n'
    (folder / "line.toml").write_text(settings)
    for table, rows in line.rows.items():
        if rows:
            (folder / f"{table}.csv").write_text("\n".join([HEADERS[table], *rows, ""]))
    return folder
