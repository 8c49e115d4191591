"""The assessment as one HTML file, with nothing to fetch and no script."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from leu.assess.assessment import Assessment
from leu.assess.register import MAX_BYTES
from leu.assess.sketch import layout
from leu.errors import LeuError
from leu.files import read_bytes, write_atomic
from leu.pages import page_environment

MAX_REPORT_ROWS = 20_000


def write_report(assessment: Assessment, path: Path) -> None:
    if len(assessment.results) > MAX_REPORT_ROWS:
        raise LeuError(f"{path}: a report holds at most {MAX_REPORT_ROWS:,} rows. Write CSV, or split the register.")
    template = page_environment(Path(__file__).parent).get_template("report.html")
    files = [
        (role, source.name, hashlib.sha256(read_bytes(source, MAX_BYTES)).hexdigest())
        for role, source in assessment.consulted.items()
    ]
    page = template.render(assessment=assessment, files=files, assets=_assets(assessment))
    write_atomic(path, page.encode(errors="backslashreplace"))


def _assets(assessment: Assessment) -> Iterator[dict[str, Any]]:
    for result in assessment.results:
        sketch = assessment.guideline.sketch(result.asset, result.verdict)
        yield {
            "result": result,
            "figures": list(zip(assessment.guideline.headings.values(), assessment.summary(result), strict=True)),
            "given": assessment.register.given(result.row),
            "drawing": sketch and layout(sketch),
        }
