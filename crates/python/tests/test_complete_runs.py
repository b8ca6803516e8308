"""Unsound nets, special arcs and the options of diagrams."""

import pickle
from pathlib import Path

import pytest
from pm4py.objects.petri_net.obj import InhibitorNet, Marking
from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to

import wf2powl

TESTDATA = Path(__file__).parents[3] / "testdata"
SHIPPING = TESTDATA / "diagrams/shipping.bpmn"


def test_an_unsound_net_converts_by_its_complete_runs():
    path = TESTDATA / "cases/half-fed-join.pnml"
    with pytest.raises(wf2powl.UnsoundError, match="complete_runs=True"):
        wf2powl.convert(path)
    with pytest.warns(wf2powl.LeftOutWarning, match="left out"):
        model = wf2powl.convert(path, complete_runs=True, verify=True)
    assert pickle.loads(pickle.dumps(model)).complete_runs
    assert wf2powl.equivalent(model, path)


def test_weights_and_inhibitor_arcs_of_pm4py():
    net = InhibitorNet("batch")
    start, is_open, items, end = (net.Place(name) for name in ["start", "open", "items", "end"])
    fill, pack, ship = (net.Transition(name, name) for name in ["fill", "pack", "ship"])
    net.places.update([start, is_open, items, end])
    net.transitions.update([fill, pack, ship])
    for source, target in [
        (start, fill),
        (fill, is_open),
        (items, pack),
        (is_open, ship),
        (ship, end),
    ]:
        add_arc_from_to(source, target, net)
    add_arc_from_to(fill, items, net, weight=2)
    add_arc_from_to(items, ship, net, type="inhibitor")
    marked = net, Marking({start: 1}), Marking({end: 1})
    with pytest.raises(wf2powl.InvalidInputError, match="complete_runs=True"):
        wf2powl.convert(marked)
    model = wf2powl.convert(marked, complete_runs=True)
    assert list(model.traces()) == [["fill", "pack", "pack", "ship"]]


def test_the_fault_of_a_diagram_has_the_ids_of_its_file():
    verdict = wf2powl.check(SHIPPING)
    assert verdict.fault.transitions == ["join", "amount"]
    assert verdict.fault.trace in (["Pack", "Book a carrier"], ["Pack", "Print a label"])
    assert "Large amount?" in verdict.to_svg()
    assert wf2powl.check(verdict.to_bpmn().encode()).witness == verdict.witness
    with pytest.raises(wf2powl.NotExpressibleError):
        wf2powl.check(TESTDATA / "cases/order.pnml").to_bpmn()


def test_the_options_of_a_diagram():
    path = TESTDATA / "reported/events-only.bpmn"
    assert wf2powl.convert(path, events=True).activity_count > 0
    with pytest.raises(ValueError, match="messages must be one of"):
        wf2powl.convert(path, messages="drop")
