"""The results of a verification, as files to keep."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

from leu.files import RECORD_MARK
from leu.images.contents import Image
from leu.pages import page_environment
from leu.text import plain
from leu.verify.results import FAIL, MISREAD, PASS, SKIPPED, STOPPED, Result

_TITLE = f"{RECORD_MARK}, format 1"


def verdict(results: Sequence[Result]) -> str:
    """Sums the results up in a sentence."""
    reached = [result for result in results if result.kind != STOPPED]
    counts = Counter(result.result for result in reached)
    if counts[PASS] == len(results):
        return f"PASS: all {len(results)} cases agree with the site."
    wrong_side = sum(result.wrong_side for result in results)
    parts = [f"{counts[PASS]} passed", f"{counts[FAIL]} failed" + (f" ({wrong_side} WRONG-SIDE)" if wrong_side else "")]
    parts += [f"{counts[SKIPPED]} not tested"] if counts[SKIPPED] else []
    rest = " The test stopped there, so any other cases were not tested." if len(reached) < len(results) else ""
    cases = f"the first {len(reached)}" if rest else len(reached)
    return f"{'FAIL' if counts[FAIL] else 'INCOMPLETE'}: of {cases} cases, {', '.join(parts)}.{rest}"


def row(result: Result, width: int) -> str:
    """Returns a result as one line, with `width` characters for the case."""
    return f"{word(result):<10} {result.output or '-':<6} {result.case:<{width}}  {seen(result)}"


def seen(result: Result) -> str:
    """Says what was on the line, and what should have been if that differs."""
    expected = _with_speeds(result.expected, result.expected_speeds)
    sent, but, inputs = result.observed.partition(MISREAD)
    found = _with_speeds(sent, result.observed_speeds) + but + inputs
    return found if result.result == PASS else f"expected {expected}; found {found}"


def _with_speeds(name: str, speeds: str) -> str:
    return name if speeds in name else f"{name} [{speeds}]"


def word(result: Result) -> str:
    """Returns `pass`, `skipped`, `FAIL` or `WRONG-SIDE`."""
    return "WRONG-SIDE" if result.wrong_side else result.result.upper() if result.result == FAIL else result.result


def is_urgent(note: str) -> bool:
    """Whether a note calls for action even though the test has passed."""
    return "REPROGRAM" in note or "NEVER SEEN" in note


def heading(width: int) -> str:
    """Returns the line above the rows."""
    return f"{'Result':<10} {'Output':<6} {'Case':<{width}}  On the line"


def record_text(
    facts: Mapping[str, str],
    results: Sequence[tuple[datetime, Result]],
    notes: Sequence[str] = (),
    image: Image | None = None,
) -> str:
    """Returns a dated record for the commissioning file, with each telegram that was captured."""
    width = max(len(result.case) for _, result in results)
    lines = [_TITLE, ""]
    lines += [f"{name + ':':<10} {' '.join(value.split())}" for name, value in facts.items()]
    lines += ["", f"{'Time':<9}{heading(width)}"]
    lines += [f"{time:%H:%M:%S} {row(result, width)}" for time, result in results]
    lines += ["", verdict([result for _, result in results]), *([""] if notes else []), *notes]
    for title, listed in _telegrams(results, image).items():
        lines += ["", f"{title}:", *(f"{name}\n  {telegram}" for name, telegram in listed)]
    return plain("\n".join([*lines, "", "Signed: ______________________", ""]))


def record_html(
    facts: Mapping[str, str],
    results: Sequence[tuple[datetime, Result]],
    notes: Sequence[str] = (),
    image: Image | None = None,
) -> str:
    """Returns the same record as one page to print, with nothing to fetch and no script."""
    template = page_environment(Path(__file__).parent, show_controls=True).get_template("record.html")
    return template.render(
        title=_TITLE,
        facts=facts,
        results=results,
        verdict=verdict([result for _, result in results]),
        notes=notes,
        telegrams=_telegrams(results, image),
        word=word,
        is_urgent=is_urgent,
    )


def _telegrams(results: Sequence[tuple[datetime, Result]], image: Image | None) -> dict[str, list[tuple[str, str]]]:
    captured = {(result.output, result.telegram): result.observed for _, result in results if result.telegram}
    lists = {
        "Telegrams captured": [
            (f"Output {output}, {name.partition(MISREAD)[0]}", bits) for (output, bits), name in captured.items()
        ]
    }
    if image:
        lists["Telegrams that the balises must hold, which this test cannot read"] = [
            (f"Output {output.number}, {name} telegram", bits)
            for output in image.outputs
            for name, bits in (("default", output.default_telegram), ("fixed", output.fixed_telegram))
        ]
    return lists


def junit_xml(facts: Mapping[str, str], results: Sequence[tuple[datetime, Result]], began: datetime) -> bytes:
    """Returns the results as a CI server reads them."""
    counts = Counter(result.result for _, result in results)
    totals = {"tests": len(results), "failures": counts[FAIL], "errors": 0, "skipped": counts[SKIPPED]}
    site = plain(facts["Site"])
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", {key: str(count) for key, count in totals.items()}, name=site)
    suite.set("timestamp", began.isoformat(timespec="seconds"))
    suite.set("time", f"{(results[-1][0] - began).total_seconds():.3f}")
    properties = ElementTree.SubElement(suite, "properties")
    for name, value in facts.items():
        ElementTree.SubElement(properties, "property", name=name, value=plain(value))
    for (time, result), start in zip(results, [began, *(time for time, _ in results)], strict=False):
        group = f"output {result.output}" if result.output else "inputs" if result.kind == "input" else "image"
        case = ElementTree.SubElement(suite, "testcase", classname=f"{site}.{group}", name=plain(result.case))
        case.set("time", f"{(time - start).total_seconds():.3f}")
        if result.result != PASS:
            message = plain(f"expected {result.expected}; found {result.observed}")
            mark = ElementTree.SubElement(case, "failure" if result.result == FAIL else "skipped", message=message)
            if result.result == FAIL:
                mark.set("type", "wrong-side" if result.wrong_side else "mismatch")
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return document
