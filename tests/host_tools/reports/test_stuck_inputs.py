from leu.proof import check_site, stuck_lit_failures
from leu.reports.failures import stuck_inputs
from leu.reports.papers import report_html
from leu.sites.circuits import circuits
from leu.sites.load import load_site
from tests.host_tools.sites.making import make


def test_every_standard_table_has_a_wrong_side_one_and_none_is_a_warning(tmp_path):
    cases = set()
    for circuit in circuits():
        site = load_site(make(tmp_path / circuit, circuit))
        wrong = [case for case in stuck_lit_failures(site.outputs[0]) if case.wrong_side]
        assert wrong and all(finding.details.get("failure") != "lit" for finding in check_site(site))
        assert sum(len(stuck.cases) for stuck in stuck_inputs(site.outputs[0])) == len(wrong)
        cases |= {(circuit, case.from_mask.number, case.input) for case in wrong}
    assert len(cases) == 127


def test_each_has_its_guard_and_the_aspects_that_reveal_it(tmp_path):
    def listed(circuit):
        found = stuck_inputs(load_site(make(tmp_path / circuit, circuit)).outputs[0])
        return {stuck.lamp.split()[0]: (stuck.guard, [mask.number for mask in stuck.revealing]) for stuck in found}

    assert listed("1") == {
        "A6": ("A relay whose front contacts cannot weld, and wiring that cannot short across them.", [])
    }
    guard, revealing = listed("12")["A4"]
    assert guard.startswith("A current sensor that fails dark") and revealing == [2, 3, 4, 5, 6, 7]
    assert listed("17B")["N1"][0].startswith("At the source LEU: A current sensor")


def test_the_papers_list_them_and_claim_no_more_than_was_checked(tmp_path):
    site = load_site(make(tmp_path, "3"))
    page = report_html(site, check_site(site))
    assert "1 Stop reads as 6 Clear: <b>No EBI</b>" in page and "no single failure" not in page
