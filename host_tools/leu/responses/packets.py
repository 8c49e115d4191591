"""A response as the fields of ETCS packets, each in the order of its table. The encoder adds `L_PACKET`.

Ref: SUBSET-026 sections 7.4.2 and 8.4.2.
"""

from collections.abc import Iterable, Sequence

from leu.responses import units
from leu.responses.units import Scale
from leu.sites.response import NOTHING, REPOSITIONING, Group, Link, Response, Track

Fields = list[tuple[str, int]]

LIMITED_SUPERVISION = 2
LEVEL_1 = 2
END_OF_INFORMATION: Fields = [("NID_PACKET", 255)]


def _fields(**values: int) -> Fields:
    return list(values.items())


def header(group: Group, *, controlled: bool, m_mcount: int) -> Fields:
    """The header of the controlled or the fixed balise of a group of two."""
    first = controlled == (group.controlled_position == 1)
    return _fields(
        Q_UPDOWN=1,
        M_VERSION=units.M_VERSION[group.system_version],
        Q_MEDIA=0,
        N_PIG=0 if first else 1,
        N_TOTAL=1,
        M_DUP=0,
        M_MCOUNT=m_mcount,
        NID_C=group.nid_c,
        NID_BG=group.nid_bg,
        Q_LINK=int(group.linked),
    )


def default_information(group: Group) -> Fields:
    """Packet 254, which tells the driver that the LEU has failed."""
    return _fields(NID_PACKET=254, Q_DIR=units.Q_DIR[group.direction])


def response_packets(response: Response, group: Group, track: Track) -> list[Fields]:
    """The packets of a response whose values are within the limits, without its raw packets."""
    transition = [] if group.level_1_at_m is None else [_level_transition(group, group.level_1_at_m)]
    if response.trip:
        return [_movement_authority(group, Scale.reaching(0), Track(0, 0), v_main=0), *transition]
    if response.sends == NOTHING:
        return transition
    track = response.on(track)
    scale = Scale.reaching(track.authority_m + track.overrun_m)
    length = scale.down(track.authority_m)
    end = length + scale.down(track.overrun_m) + 1  # 3.7.2.3: the profiles must cover the danger point
    medium, high = _speeds(response, track)
    gradients = [(step.at_m, units.gradient(step.permille)) for step in track.gradients]
    description = [
        _gradient_profile(group, scale, scale.profile(gradients, end), end),
        _static_speed_profile(group, scale, scale.profile(medium, end), scale.profile(high, end), end),
        *([_linking(group, track.linking)] if track.linking else []),
    ]
    if response.sends == REPOSITIONING:
        return [_start(16, group, scale) + _fields(L_SECTION=length), *description, *transition]
    extensible = any(link.repositioning for link in track.linking)  # that lengthens the authority, and not the mode
    fastest = max(medium[0][1], high[0][1])
    return [
        _movement_authority(group, scale, track, fastest),
        _mode_profile(group, scale, fastest, units.L_MAMODE_INFINITE if extensible else end),
        *description,
        *([_fields(NID_PACKET=181, Q_DIR=units.Q_DIR[group.direction])] if group.ls_marker else []),
        *transition,
    ]


def _speeds(response: Response, track: Track) -> tuple[list[tuple[float, int]], list[tuple[float, int]]]:
    """The steps for Medium trains, and for High ones. Where only one speed is given, it is for both."""
    line_high_kmh = track.line_speed_high_kmh or track.line_speed_kmh
    medium, high = [(0.0, units.speed(track.line_speed_kmh))], [(0.0, units.speed(line_high_kmh))]
    for step in response.steps:
        medium.append((step.at_m, units.speed(step.speed_kmh)))
        high.append((step.at_m, units.speed(step.speed_high_kmh or min(step.speed_kmh, line_high_kmh))))
    return medium, high


def _start(nid_packet: int, group: Group, scale: Scale) -> Fields:
    return _fields(NID_PACKET=nid_packet, Q_DIR=units.Q_DIR[group.direction], Q_SCALE=scale.q_scale)


def _iterated(elements: Sequence[Fields]) -> Fields:
    """The first element, `N_ITER`, then the others."""
    return [*elements[0], ("N_ITER", len(elements) - 1), *(field for element in elements[1:] for field in element)]


def _increments(steps: Sequence[tuple[int, int]]) -> Iterable[tuple[int, int]]:
    """Each distance of a profile counts from the step before it."""
    before = [0, *(place for place, _ in steps)]
    return ((place - last, value) for (place, value), last in zip(steps, before, strict=False))


def _movement_authority(group: Group, scale: Scale, track: Track, v_main: int) -> Fields:
    """Packet 12: one section. `V_MAIN` 0 is the trip order, and only a danger point can carry a release speed."""
    danger_point = _fields(Q_DANGERPOINT=0)
    if track.release_speed_kmh or track.overrun_m:
        danger_point = _fields(
            Q_DANGERPOINT=1, D_DP=scale.down(track.overrun_m), V_RELEASEDP=units.speed(track.release_speed_kmh)
        )
    section = _fields(
        V_MAIN=v_main,
        V_EMA=units.speed(track.end_speed_kmh),
        T_EMA=units.T_INFINITE,
        N_ITER=0,
        L_ENDSECTION=scale.down(track.authority_m),
        Q_SECTIONTIMER=0,
        Q_ENDTIMER=0,
    )
    return _start(12, group, scale) + section + danger_point + _fields(Q_OVERLAP=0)


def _level_transition(group: Group, at_m: float) -> Fields:
    """Packet 41: Level 1, at once or from a place on. The driver acknowledges after the border."""
    scale = Scale.reaching(at_m)
    distance = scale.down(at_m) or units.D_LEVELTR_NOW
    return _start(41, group, scale) + _fields(D_LEVELTR=distance, M_LEVELTR=LEVEL_1, L_ACKLEVELTR=0, N_ITER=0)


def _mode_profile(group: Group, scale: Scale, v_mamode: int, length: int) -> Fields:
    """Packet 80: Limited Supervision from the group on."""
    return _start(80, group, scale) + _fields(
        D_MAMODE=0,
        M_MAMODE=LIMITED_SUPERVISION,
        V_MAMODE=v_mamode,
        L_MAMODE=length,
        L_ACKMAMODE=0,
        Q_MAMODE=0,
        N_ITER=0,
    )


def _gradient_profile(group: Group, scale: Scale, steps: Sequence[tuple[int, int]], end: int) -> Fields:
    """Packet 21."""
    elements = [
        _fields(D_GRADIENT=distance, Q_GDIR=int(permille >= 0), G_A=abs(permille))
        for distance, permille in _increments([*steps, (end, units.G_A_END)])
    ]
    return _start(21, group, scale) + _iterated(elements)


def _static_speed_profile(
    group: Group, scale: Scale, medium: Sequence[tuple[int, int]], high: Sequence[tuple[int, int]], end: int
) -> Fields:
    """Packet 27. `Q_FRONT` 0 holds each speed until the whole train has left it."""
    mediums, highs = dict([*medium, (end, units.V_STATIC_END)]), dict([*high, (end, units.V_STATIC_END)])
    elements, last, speeds = [], 0, (0, 0)
    for place in sorted({*mediums, *highs}):
        speeds = mediums.get(place, speeds[0]), highs.get(place, speeds[1])
        elements.append(_fields(D_STATIC=place - last, V_STATIC=min(speeds), Q_FRONT=0) + _categories(*speeds))
        last = place
    return _start(27, group, scale) + _iterated(elements)


def _categories(medium: int, high: int) -> Fields:
    """3.11.3.2.3: a train takes the speed of its own category, or else of the next lower one, or else `V_STATIC`."""
    own = [(units.NC_CDDIFF_MEDIUM, medium)] * (medium > high) + [(units.NC_CDDIFF_HIGH, high)] * (medium != high)
    entries = [_fields(Q_DIFF=0, NC_CDDIFF=category, V_DIFF=speed) for category, speed in own]
    return [("N_ITER", len(entries)), *(field for entry in entries for field in entry)]


def _linking(group: Group, links: Sequence[Link]) -> Fields:
    """Packet 5. The distance and the country each count from the group before."""
    scale = Scale.reaching(links[-1].at_m)
    elements, last_place, last_country = [], 0, group.nid_c
    for link in links:
        place, accuracy_m = scale.place(link.at_m, link.accuracy_m)
        country = group.nid_c if link.nid_c is None else link.nid_c
        elements.append(
            _fields(D_LINK=place - last_place)
            + (_fields(Q_NEWCOUNTRY=0) if country == last_country else _fields(Q_NEWCOUNTRY=1, NID_C=country))
            + _fields(
                NID_BG=units.NID_BG_UNKNOWN if link.repositioning else link.nid_bg,
                Q_LINKORIENTATION=units.Q_DIR[link.direction],
                Q_LINKREACTION=units.Q_LINKREACTION[link.reaction],
                Q_LOCACC=accuracy_m,
            )
        )
        last_place, last_country = place, country
    return _start(5, group, scale) + _iterated(elements)
