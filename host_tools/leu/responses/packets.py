"""A response as the fields of ETCS packets, each in the order of its table. The encoder adds `L_PACKET`.

Ref: SUBSET-026 sections 7.4.2 and 8.4.2.
"""

from collections.abc import Iterable, Sequence

from leu.responses import units
from leu.responses.units import Scale
from leu.sites.response import Group, Link, Response, Track

Fields = list[tuple[str, int]]

LIMITED_SUPERVISION = 2
END_OF_INFORMATION: Fields = [("NID_PACKET", 255)]


def _fields(**values: int) -> Fields:
    return list(values.items())


def header(group: Group, *, controlled: bool, m_mcount: int) -> Fields:
    """The header of the controlled or the fixed balise of a linked group of two."""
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
        Q_LINK=1,
    )


def default_information(group: Group) -> Fields:
    """Packet 254, which tells the driver that the LEU has failed."""
    return _fields(NID_PACKET=254, Q_DIR=units.Q_DIR[group.direction])


def response_packets(response: Response, group: Group, track: Track) -> list[Fields]:
    """The packets of a response whose values are within the limits, without its raw packets."""
    if response.trip:
        return [_movement_authority(group, Scale.reaching(0), v_main=0, length=0)]
    track = response.on(track)
    scale = Scale.reaching(track.authority_m)
    line_speed = units.speed(track.line_speed_kmh)
    length = scale.down(track.authority_m)
    end = length + 1  # 3.7.2.3: a train refuses an authority that the profiles do not cover
    speeds = [(0.0, line_speed), *((step.at_m, units.speed(step.speed_kmh)) for step in response.steps)]
    gradients = [(step.at_m, units.gradient(step.permille)) for step in track.gradients]
    packets = [
        _movement_authority(group, scale, line_speed, length),
        _mode_profile(group, scale, line_speed, end),
        _gradient_profile(group, scale, scale.profile(gradients, end), end),
        _static_speed_profile(group, scale, scale.profile(speeds, end), end),
    ]
    return [*packets, _linking(group, track.linking)] if track.linking else packets


def _start(nid_packet: int, group: Group, scale: Scale) -> Fields:
    return _fields(NID_PACKET=nid_packet, Q_DIR=units.Q_DIR[group.direction], Q_SCALE=scale.q_scale)


def _iterated(elements: Sequence[Fields]) -> Fields:
    """The first element, `N_ITER`, then the others."""
    return [*elements[0], ("N_ITER", len(elements) - 1), *(field for element in elements[1:] for field in element)]


def _increments(steps: Sequence[tuple[int, int]]) -> Iterable[tuple[int, int]]:
    """Each distance of a profile counts from the step before it."""
    before = [0, *(place for place, _ in steps)]
    return ((place - last, value) for (place, value), last in zip(steps, before, strict=False))


def _movement_authority(group: Group, scale: Scale, v_main: int, length: int) -> Fields:
    """Packet 12: one section that ends at a stop. `V_MAIN` 0 is the trip order."""
    return _start(12, group, scale) + _fields(
        V_MAIN=v_main,
        V_EMA=0,
        T_EMA=units.T_INFINITE,
        N_ITER=0,
        L_ENDSECTION=length,
        Q_SECTIONTIMER=0,
        Q_ENDTIMER=0,
        Q_DANGERPOINT=0,
        Q_OVERLAP=0,
    )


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


def _static_speed_profile(group: Group, scale: Scale, steps: Sequence[tuple[int, int]], end: int) -> Fields:
    """Packet 27, the same for every train category. `Q_FRONT` 0 holds each speed until the whole train has left it."""
    elements = [
        _fields(D_STATIC=distance, V_STATIC=speed, Q_FRONT=0, N_ITER=0)
        for distance, speed in _increments([*steps, (end, units.V_STATIC_END)])
    ]
    return _start(27, group, scale) + _iterated(elements)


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
                NID_BG=link.nid_bg,
                Q_LINKORIENTATION=units.Q_DIR[link.direction],
                Q_LINKREACTION=units.Q_LINKREACTION[link.reaction],
                Q_LOCACC=accuracy_m,
            )
        )
        last_place, last_country = place, country
    return _start(5, group, scale) + _iterated(elements)
