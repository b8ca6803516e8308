"""A program written against what commit 93ca7d6 added, and the pickle that that commit wrote.

This file is frozen: it passed there as it stands. If it fails, mend the package, not the test.
"""

import pickle
from pathlib import Path

import pytest

import wf2powl

TESTDATA = Path(__file__).parents[3] / "testdata"
RELEASED = TESTDATA / "released" / "93ca7d6"
ORDER = TESTDATA / "cases" / "order.pnml"
LOG = TESTDATA / "logs" / "order.csv"


def unpickled():
    return pickle.loads((RELEASED / "objects.pickle").read_bytes())


def test_its_conformance_result_unpickles_whole():
    result = unpickled()["conformance"]
    assert (result.fitting_cases, result.cost, result.undecided_cases) == (14, 7, 0)
    assert (round(result.fitness, 4), round(result.precision, 4)) == (0.9530, 0.9226)
    assert (result.summary["cases"], result.deviations[0].activity) == (20, "Notify customer")
    assert sum(case.cost for case in result.cases) == 7
    assert result.moves(result.cases[0].case)[0].activity == "Check stock"
    assert "14 of 20" in str(result)
    assert result.nodes
    assert "Check stock" in result.to_svg("time")
    assert "Check stock" in result.to_html()
    # It has all that a result of this release has, and can be pickled again.
    fresh = wf2powl.conform(ORDER, LOG)
    assert [key for key in dir(fresh) if key[0] != "_" and not hasattr(result, key)] == []
    assert pickle.loads(pickle.dumps(result)).cases == result.cases


def test_its_other_objects_unpickle_whole():
    objects = unpickled()
    model = objects["complete_runs"]
    assert model.complete_runs
    assert list(model.traces()) == [["a", "c", "d"]]
    assert "left out" in model.warnings[0]
    verdict = objects["verdict"]
    assert (verdict.status, verdict.fault.kind) == ("unsound", "deadlock")
    assert "Large amount?" in verdict.message
    assert objects["comparison"].status == "different"
    assert (objects["case"].cost, objects["move"].kind) == (0, "sync")
    assert objects["deviation"].cases == 3
    for name in ("verdict", "comparison"):
        assert repr(objects[name])
        assert pickle.loads(pickle.dumps(objects[name])) == objects[name]


def test_it_checks_a_log():
    result = wf2powl.conform(ORDER, LOG, case="Case ID", precision=False, jobs=1)
    assert (result.fitting_cases, result.cost, result.precision) == (14, 7, None)
    late = {"late": ["Take from stock", "Ship order"]}
    result = wf2powl.conform(wf2powl.convert(ORDER), late, costs={"Check stock": (1, 2)})
    assert result.cost == 2
    assert [move.kind for move in result.moves("late")] == ["model", "sync", "sync"]


def test_it_stands_in_for_pm4py():
    net, initial, final = wf2powl.convert(ORDER).to_petri_net()
    log = [["Take from stock", "Ship order"]]
    aligned = wf2powl.conformance_diagnostics_alignments(log, net, initial, final)
    assert aligned[0]["cost"] == 10000
    assert wf2powl.fitness_alignments(log, net, initial, final)["percentage_of_fitting_traces"] == 0


def test_it_takes_diagrams_and_complete_runs():
    verdict = wf2powl.check(TESTDATA / "diagrams" / "shipping.bpmn", messages="ignore", events=True)
    assert verdict.status == "unsound"
    assert "stroke=" in verdict.to_bpmn()
    with pytest.warns(wf2powl.LeftOutWarning):
        model = wf2powl.convert(TESTDATA / "cases" / "half-fed-join.pnml", complete_runs=True)
    assert str(model) == "sequence\n  a\n  c\n  d"
