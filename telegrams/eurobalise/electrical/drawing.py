"""The eye as an SVG picture, with the mask and the measures."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from itertools import groupby

from eurobalise.electrical.eye import Eye
from eurobalise.electrical.limits import EYE_APEX, EYE_HEIGHT, EYE_TIPS_S, Measure

MARK = "<desc>open-leu eye diagram</desc>"

_LEFT, _TOP, _WIDTH, _HEIGHT = 60, 40, 640, 320
_FIRST, _SPAN = -0.5, 2  # half-bits
_DOT = 2
_ROW = 18


def draw_eye(eye: Eye, measures: Sequence[Measure], title: str) -> str:
    """Every sample is drawn, so one that enters the mask shows."""
    reach = max(10, 2 * math.ceil(0.28 * eye.level_volts))

    def x(halves: float) -> float:
        return round(_LEFT + _WIDTH * (halves - _FIRST) / _SPAN, 1)

    def y(volts: float) -> float:
        return round(_TOP + _HEIGHT * (1 - max(-1, min(1, volts / reach))) / 2, 1)

    tip, apex, bottom = EYE_TIPS_S / 2 / eye.half_s, EYE_HEIGHT * eye.level_volts / 2, _TOP + _HEIGHT
    corners = ((tip, 0.0), (EYE_APEX, apex), (1 - tip, 0.0), (EYE_APEX, -apex))
    parts = [f'<text x="{_LEFT}" y="24" font-weight="bold">{escape("".join(filter(str.isprintable, title)))}</text>']
    for volts in (-reach, -reach / 2, 0, reach / 2, reach):
        parts.append(f'<path d="M{_LEFT} {y(volts)}h{_WIDTH}" stroke="#ddd"/>')
        parts.append(f'<text x="{_LEFT - 6}" y="{y(volts) + 4}" text-anchor="end">{volts:g} V</text>')
    for ns in range(-400, 1201, 200):
        if _LEFT <= (place := x(ns * 1e-9 / eye.half_s)) <= _LEFT + _WIDTH:
            parts.append(f'<path d="M{place} {_TOP}v{_HEIGHT}" stroke="#ddd"/>')
            parts.append(f'<text x="{place}" y="{bottom + 16}" text-anchor="middle">{ns} ns</text>')
    parts.append(f'<polygon points="{" ".join(f"{x(at)},{y(v)}" for at, v in corners)}" fill="#f3c98b" stroke="#a60"/>')
    parts.append(f'<text x="{x(0.55)}" y="{y(0) + 4}" text-anchor="middle">must stay clear</text>')
    for side in (-0.5, 0.5):
        parts.append(f'<path d="M{_LEFT} {y(side * eye.level_volts)}h{_WIDTH}" stroke="#a60" stroke-dasharray="6 4"/>')
    dots = {
        (round(y(volts) / _DOT), round(x((phase + shift - _FIRST) % _SPAN + _FIRST) / _DOT))
        for time, volts in zip(eye.times, eye.volts, strict=True)
        for phase in [(time - eye.origin_s) / eye.half_s]
        for shift in (0, 1)
    }
    parts.append(f'<path d="{"".join(_runs(dots))}" stroke="#14508c" stroke-width="{_DOT}"/>')
    for row, measure in enumerate(measures):
        cells = (measure.limit.title, f"{measure.value:.1f}", str(measure.limit), "ok" if measure.holds else "FAILS")
        style = f'y="{bottom + 44 + _ROW * row}" fill="{"#000" if measure.holds else "#c00"}"'
        parts += [
            f'<text x="{_LEFT + at}" {style}>{cell}</text>' for at, cell in zip((0, 270, 370, 560), cells, strict=True)
        ]
    size = f'width="{_LEFT + _WIDTH + 20}" height="{bottom + 44 + _ROW * len(measures)}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">{MARK}',
            f'<rect {size} fill="#fff"/>',
            *parts,
            "</svg>\n",
        ]
    )


def _runs(dots: set[tuple[int, int]]) -> Iterator[str]:
    """Joins neighbours in a row into one stroke."""
    for (row, _), group in groupby(enumerate(sorted(dots)), lambda item: (item[1][0], item[1][1] - item[0])):
        columns = [column for _, (_, column) in group]
        yield f"M{columns[0] * _DOT - 1} {row * _DOT}h{len(columns) * _DOT}"
