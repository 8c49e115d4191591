"""National values."""

from construct import If, Struct, this

from eurobalise.language.grammar import packet
from eurobalise.language.variables import national as v
from eurobalise.language.variables.common import NID_C, Q_SCALE, iterate
from eurobalise.language.versions import V1, V1_1, since

_OVERRIDE_AND_CONTACT = (
    v.V_NVALLOWOVTRP,
    v.V_NVSUPOVTRP,
    v.D_NVOVTRP,
    v.T_NVOVTRP,
    v.D_NVPOTRP,
    v.M_NVCONTACT,
    v.T_NVCONTACT,
    v.M_NVDERUN,
    v.D_NVSTFF,
    v.Q_NVDRIVER_ADHES,
)
_PERMISSIONS = (v.Q_NVGUIPERM, v.Q_NVSBFBPERM, v.Q_NVINHSMICPERM)
_DECELERATIONS = (v.A_NVMAXREDADH1, v.A_NVMAXREDADH2, v.A_NVMAXREDADH3)

_KV_SET = (
    v.Q_NVKVINTSET,
    If(this.Q_NVKVINTSET == 1, Struct(v.A_NVP12, v.A_NVP23)),
    v.V_NVKVINT,
    v.M_NVKVINT,
    If(this.Q_NVKVINTSET == 1, v.M_NVKVINT),
    iterate("kv_step", v.V_NVKVINT, v.M_NVKVINT, If(this._.Q_NVKVINTSET == 1, v.M_NVKVINT)),
)
_KR_STEP = (v.L_NVKRINT, v.M_NVKRINT)
_FACTORS = Struct(*_KV_SET, iterate("kv_set", *_KV_SET), *_KR_STEP, iterate("kr_step", *_KR_STEP), v.M_NVKTINT)
_BRAKING = (v.M_NVAVADH, v.M_NVEBCL, v.Q_NVKINT, If(this.Q_NVKINT == 1, _FACTORS))

PACKETS = (
    packet(
        3,
        "National values",
        V1,
        Q_SCALE,
        v.D_VALIDNV_V1,
        iterate("country", NID_C),
        v.V_NVSHUNT,
        v.V_NVSTFF,
        v.V_NVONSIGHT,
        v.V_NVUNFIT,
        v.V_NVREL,
        v.D_NVROLL,
        v.Q_NVSRBKTRG,
        v.Q_NVEMRRLS,
        *_OVERRIDE_AND_CONTACT,
    ),
    packet(
        3,
        "National values",
        since(0x20),
        Q_SCALE,
        v.D_VALIDNV,
        NID_C,
        iterate("country", NID_C),
        v.V_NVSHUNT,
        v.V_NVSTFF,
        v.V_NVONSIGHT,
        v.V_NVLIMSUPERV,
        v.V_NVUNFIT,
        v.V_NVREL,
        v.D_NVROLL,
        v.Q_NVSBTSMPERM,
        v.Q_NVEMRRLS,
        *_PERMISSIONS,
        *_OVERRIDE_AND_CONTACT,
        *_DECELERATIONS,
        v.Q_NVLOCACC,
        *_BRAKING,
    ),
    packet(203, "National values for braking curves", V1_1, *_PERMISSIONS, *_DECELERATIONS, *_BRAKING),
)
