"""Caveats reach every result."""

import pickle
from pathlib import Path

import pytest

import wf2powl

DIAGRAMS = Path(__file__).parents[3] / "testdata" / "diagrams"
TWICE = DIAGRAMS / "subprocess-entered-twice.bpmn"

pytestmark = pytest.mark.filterwarnings("ignore::wf2powl.ConversionWarning")


def test_a_model_keeps_its_caveats():
    model = wf2powl.convert(TWICE, complete_runs=True)
    [caveat] = model.caveats
    assert (caveat.kind, caveat.elements) == ("overlapping-instances", ["Sub"])
    assert caveat.message not in str(model)
    for same in (pickle.loads(pickle.dumps(model)), wf2powl.convert(model.to_json().encode())):
        assert same.caveats == [caveat]
        assert "overlap" in same.to_string("svg")
    assert wf2powl.convert(model).caveats == [caveat]


def test_a_comparison_that_an_overlap_could_change_is_undecided():
    with pytest.warns(wf2powl.LeftOutWarning, match="overlap"):
        comparison = wf2powl.equivalent(TWICE, TWICE)
    assert comparison.status == "undecided"
    assert [caveat.kind for caveat in comparison.caveats] == ["overlapping-instances"] * 2
    with pytest.raises(wf2powl.UndecidedError):
        bool(comparison)


def test_a_verdict_has_its_caveats():
    verdict = wf2powl.check(DIAGRAMS / "cancel-compensates.bpmn")
    assert [(it.kind, it.elements) for it in verdict.caveats] == [("compensation", ["b"])]
    assert "Caveat: compensation" in verdict.to_svg()


def test_a_check_of_a_log_has_those_of_the_model():
    result = wf2powl.conform(TWICE, [["A", "B", "C"]], complete_runs=True)
    for same in (result, pickle.loads(pickle.dumps(result))):
        assert [caveat.kind for caveat in same.caveats] == ["overlapping-instances"]
        assert "overlap" in same.to_html()
