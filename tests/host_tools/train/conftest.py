"""Telegrams written field by field, with none of the code that builds a site's."""

import pytest

import eurobalise


def fields(**values):
    return list(values.items())


def packet(nid, q_dir=1, **values):
    return [("NID_PACKET", nid), ("Q_DIR", q_dir), *values.items()]


def iterated(elements):
    return [*elements[0], ("N_ITER", len(elements) - 1), *(field for element in elements[1:] for field in element)]


def increments(steps):
    return [(step[0] - before[0], *step[1:]) for step, before in zip(steps, [(0,), *steps], strict=False)]


class Track:
    """Distances are in metres from the group, and speeds in km/h."""

    packet = staticmethod(packet)

    @staticmethod
    def ma(length, main=160, end=0, danger=None, release=0, timer=1023):
        start = packet(12, Q_SCALE=1, V_MAIN=main // 5, V_EMA=end // 5, T_EMA=timer, N_ITER=0, L_ENDSECTION=length)
        point = [] if danger is None else fields(D_DP=danger, V_RELEASEDP=release)
        flags = fields(Q_SECTIONTIMER=0, Q_ENDTIMER=0, Q_DANGERPOINT=int(bool(point)))
        return [*start, *flags, *point, ("Q_OVERLAP", 0)]

    @staticmethod
    def ssp(steps, end, q_front=0):
        """A step is (at_m, speed), then any of (Q_DIFF, category, speed)."""
        elements = [
            fields(D_STATIC=distance, V_STATIC=kmh // 5, Q_FRONT=q_front, N_ITER=len(categories))
            + [
                field
                for q_diff, category, speed in categories
                for field in [
                    ("Q_DIFF", q_diff),
                    ("NC_DIFF" if q_diff else "NC_CDDIFF", category),
                    ("V_DIFF", speed // 5),
                ]
            ]
            for distance, kmh, *categories in increments([*steps, (end, 127 * 5)])
        ]
        return packet(27, Q_SCALE=1) + iterated(elements)

    @staticmethod
    def gradients(steps, end):
        elements = [fields(D_GRADIENT=d, Q_GDIR=int(g >= 0), G_A=abs(g)) for d, g in increments([*steps, (end, 255)])]
        return packet(21, Q_SCALE=1) + iterated(elements)

    @staticmethod
    def area(length, at=0, mode=2, kmh=160, acknowledge=0, supervised=0):
        values = {"D_MAMODE": at, "M_MAMODE": mode, "V_MAMODE": kmh // 5, "L_MAMODE": length}
        return packet(80, Q_SCALE=1, **values, L_ACKMAMODE=acknowledge, Q_MAMODE=supervised, N_ITER=0)

    @staticmethod
    def links(*links, reaction=1, orientation=1):
        rest = fields(Q_LINKORIENTATION=orientation, Q_LINKREACTION=reaction, Q_LOCACC=5)
        elements = [fields(D_LINK=d, Q_NEWCOUNTRY=0, NID_BG=nid_bg) + rest for d, nid_bg in increments(links)]
        return packet(5, Q_SCALE=1) + iterated(elements)

    @staticmethod
    def tsr(at, length, kmh, nid_tsr=1):
        return packet(65, Q_SCALE=1, NID_TSR=nid_tsr, D_TSR=at, L_TSR=length, Q_FRONT=0, V_TSR=kmh // 5)

    @staticmethod
    def level(level, at=32767):
        return packet(41, Q_SCALE=1, D_LEVELTR=at, M_LEVELTR=level, L_ACKLEVELTR=0, N_ITER=0)

    def authority(self, length=3000, speeds=((0, 100),), gradients=((0, 0),), ls=True, **ma):
        end = length + (ma.get("danger") or 0)
        area = self.area(end + 1) if ls else []
        return self.ma(length, **ma) + area + self.ssp(speeds, end + 1) + self.gradients(gradients, end + 1)

    @property
    def trip(self):
        return self.ma(0, main=0)

    @staticmethod
    def telegram(nid_bg, content=(), **header):
        values = {"Q_UPDOWN": 1, "M_VERSION": 33, "Q_MEDIA": 0, "N_PIG": 0, "N_TOTAL": 1, "M_DUP": 0, "M_MCOUNT": 255}
        values |= {"NID_C": 1, "NID_BG": nid_bg, "Q_LINK": 1}
        return eurobalise.encode([*(values | header).items(), *content])

    def group(self, at_m, nid_bg, content=(), **header):
        return [(at_m, self.telegram(nid_bg, content, **header)), (at_m + 3, self.telegram(nid_bg, N_PIG=1, **header))]


@pytest.fixture(scope="session")
def t():
    return Track()
