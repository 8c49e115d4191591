"""Two ends whose timings cannot keep the rules together."""

import pytest

from tests.host_tools.proof.test_network import between

SITE = """format = 1
[site]
id = "{name}"
revision = 1
[timing]
{timing}
{link}
[[output]]
group = {{ nid_c = 1, nid_bg = {number} }}
track = {{ line_speed_kmh = 100, authority_m = 2000 }}
response = [{{ name = "Stop", trip = true }}, {{ name = "Go" }}]
"""
ENDS = {
    "near": ('[[look_ahead.source]]\nsite = "far"\ninputs = { N1 = "A1" }', "Mask,N1,Response\n1,{},Go\n"),
    "far": ('[[look_ahead.reader]]\nsite = "near"\ninputs = ["A1"]', "Mask,A1,A2,Response\n1,{},01,Go\n"),
}


@pytest.mark.parametrize(
    ("codes", "near", "far", "remedy"),
    [
        (("11", "11"), "", "", None),
        (("11", "11"), "", "skew_ms = 51", "Raise its timing.skew_ms to 51"),
        (("11", "11"), "", "skew_ms = 250\ndark_min_ms = 300\nlit_min_ms = 300", "Raise its timing.skew_ms to 250"),
        (("11", "11"), "skew_ms = 60", "", None),
        (("11", "11"), "", "debounce_ms = 11", 'raise the debounce_ms of "near" to 11'),
        (("11", "11"), "", "scan_ms = 5", 'raise the debounce_ms of "near" to 13'),
        (("11", "11"), "debounce_ms = 13", "scan_ms = 5", None),
        (("11", "11"), "scan_ms = 5", "debounce_ms = 11", 'raise the debounce_ms of "near" to 11'),
        (("11", "11"), "", "lit_max_ms = 1500", None),  # the lamp that pulsates there is not the one that is read
        (("11", "01"), "", "lit_max_ms = 1500", "Raise its timing.lit_max_ms to 1500"),
        (("01", "11"), "", "lit_max_ms = 901", "Raise its timing.lit_max_ms to 901"),
        (("01", "01"), "", "dark_max_ms = 701", "Raise its timing.dark_max_ms to 701"),
        (("01", "01"), "lit_max_ms = 1000", "", None),
        (("01", "01"), "skew_ms = 105", "", None),
        (("01", "01"), "skew_ms = 106\ndark_min_ms = 200", "", "a flash of 150 ms"),
        (("01", "01"), "skew_ms = 100", "lit_min_ms = 144", "a flash of 144 ms"),
    ],
)
def test_the_reader_must_allow_all_that_the_source_does(tmp_path, codes, near, far, remedy):
    for number, ((name, (link, table)), code, timing) in enumerate(zip(ENDS.items(), codes, (near, far), strict=True)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "site.toml").write_text(SITE.format(name=name, timing=timing, link=link, number=number))
        (tmp_path / name / "masks.csv").write_text(table.format(code))
    found = [(finding.site, finding.rule, finding.severity, remedy in finding.message) for finding in between(tmp_path)]
    assert found == [(name, "look-ahead-mismatch", "error", True) for name in ("far", "near") if remedy]
