"""The assessment of one speed sign."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from leu.assess.speed_signs.model import OUT_OF_SCOPE, SignVerdict, SpeedSign
from leu.assess.speed_signs.reduction import is_high_risk
from leu.assess.text_cells import folded
from leu.assess.working import Working, listed


@dataclass(frozen=True)
class TurnoutSigns:
    """What a turnout assessment says of signs: each maps a sign's folded id to the ids of turnouts."""

    protecting: Mapping[str, Sequence[str]] = field(default_factory=dict)
    undecided: Mapping[str, Sequence[str]] = field(default_factory=dict)


def assess_sign(sign: SpeedSign, work: Working, turnouts: TurnoutSigns | None = None) -> SignVerdict:
    turnouts = turnouts or TurnoutSigns()
    in_scope = clause_5_1_scope(sign, work)
    protects = clause_5_3_protects_turnout(sign, turnouts, work)
    high, lota_m = is_high_risk(sign, work) if in_scope else (False, None)
    if protects:
        work.waive()
        if not in_scope:
            work.flag(f"A turnout relies on this {sign.kind} sign, which AMS does not supervise. Assess it without it.")
    elif not high and (undecided := turnouts.undecided.get(folded(sign.id or ""))):
        text = f"Turnout {listed(list(undecided[:3]))} may rely on this sign, but has no verdict. Complete its row."
        work.refuse(text)
    risk = "high" if high or protects else "low" if in_scope else "out-of-scope"
    if not work.questions and risk != "out-of-scope":
        work.step("5.2", f"The sign is {risk} risk, and needs {'AMS' if risk == 'high' else 'no'} protection.")
    return SignVerdict(risk, None if lota_m is None else round(float(lota_m), 1))


def clause_5_1_scope(sign: SpeedSign, work: Working) -> bool:
    if sign.kind is None:
        work.flag("kind is blank, so the sign was assessed as a permanent one.")
    in_scope = sign.kind not in OUT_OF_SCOPE
    work.step("5.1", f"{(sign.kind or 'permanent').capitalize()} signs are {'in' if in_scope else 'out of'} scope.")
    return in_scope


def clause_5_3_protects_turnout(sign: SpeedSign, turnouts: TurnoutSigns, work: Working) -> bool:
    if names := turnouts.protecting.get(folded(sign.id or "")):
        more = " and others" if len(names) > 3 else ""
        work.step("5.3", f"The low risk of turnout {', '.join(names[:3])}{more} relies on this sign: high risk.")
    elif sign.protects_turnout:
        work.step("5.3", "The register says that a turnout's low risk relies on this sign: high risk.")
    else:
        work.step("5.3", "No turnout is recorded as relying on this sign.")
    return bool(names or sign.protects_turnout)
