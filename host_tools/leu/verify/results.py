"""What a case showed."""

from dataclasses import dataclass

from leu.device.status import Status
from leu.images.contents import Image, ImageOutput
from leu.images.format import digest_of
from leu.responses import describe, speeds_phrase
from leu.verify.cases import Case

PASS, FAIL, SKIPPED = "pass", "fail", "skipped"
STOPPED = "run"  # the kind of the one result that stands for all the cases which a run did not reach
MISREAD = "; the LEU reads "  # in `observed`, between the response and the inputs that are wrong


@dataclass(frozen=True)
class Result:
    """`telegram` is what the host's receiver found on the line. `wrong_side` marks a less restrictive one.

    The speeds are decoded from the site's telegram, and from that on the line.
    """

    output: int | None
    kind: str
    case: str
    expected: str
    observed: str
    result: str
    wrong_side: bool = False
    telegram: str | None = None
    expected_speeds: str = ""
    observed_speeds: str = ""


def judge(case: Case, output: ImageOutput, telegram: str | None) -> Result:
    """Compares a captured telegram with the site's, bit for bit."""
    wanted = speeds_phrase(case.telegram)
    if telegram == case.telegram:
        return Result(
            case.output, case.kind, case.name, case.response, case.response, PASS, False, telegram, wanted, wanted
        )
    responses = list(output.telegrams)
    sent = next((name for name in responses if output.telegrams[name] == telegram), None)
    if telegram is None:
        observed, wrong_side = "no valid telegram on the line", False
    elif sent is None:
        from leu.images.diff.ranking import less_restrictive

        observed = f"a telegram that is not this site's: {describe(telegram)}"
        wrong_side = bool(less_restrictive(case.telegram, telegram))
    else:
        observed, wrong_side = sent, responses.index(sent) > responses.index(case.response)
    found = speeds_phrase(telegram) if telegram else ""
    return Result(case.output, case.kind, case.name, case.response, observed, FAIL, wrong_side, telegram, wanted, found)


def check_digest(status: Status, image: Image, data: bytes) -> Result:
    """Compares the LEU's digest with the site's. That can fail an LEU, but only its lines can pass it."""
    digest = digest_of(data)
    expected = f"{image.site} revision {image.revision}, {digest[:12]}"
    observed = f"{status.site} revision {status.revision}, {status.digest[:12]}" if status.digest else "no table"
    if status.digest not in (None, digest) and (status.site, status.revision) == (image.site, image.revision):
        observed += ": SAME REVISION, DIFFERENT CONTENT"
    return Result(None, "image", "table in service", expected, observed, PASS if status.digest == digest else FAIL)
