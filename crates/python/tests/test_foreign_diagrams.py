"""pm4py's BPMN diagrams."""

import random

import pm4py
import pytest
from pm4py.objects.bpmn.obj import BPMN
from pm4py.objects.process_tree.obj import Operator
from support import ROOT, language, random_tree

import wf2powl


def diagram(flows, messages="", **nodes):
    """Flows are such as "ab bc". A node that is not given is a task with its letter as name."""
    made = BPMN(process_id="p")
    for letter in sorted(set(flows + messages) - {" "} - set(nodes)):
        nodes[letter] = BPMN.Task(id=letter, name=letter, process="p")
    for node in nodes.values():
        made.add_node(node)
    for kind, pairs in (BPMN.SequenceFlow, flows), (BPMN.MessageFlow, messages):
        for source, target in pairs.split():
            made.add_flow(kind(nodes[source], nodes[target]))
    return made


def node(kind, key, process="p", **more):
    return getattr(BPMN, kind)(id=key, process=process, **more)


def traces(source, **keywords):
    return sorted("".join(trace) for trace in wf2powl.convert(source, **keywords).traces(100))


@pytest.mark.parametrize("seed", range(30))
def test_random_diagrams_have_the_language_of_their_nets(seed):
    operators = [Operator.SEQUENCE, Operator.XOR, Operator.PARALLEL, Operator.LOOP]
    tree = random_tree(random.Random(seed), 2, operators)
    net = pm4py.convert_to_petri_net(tree)
    assert wf2powl.equivalent(pm4py.convert_to_bpmn(*net), net, complete_runs=True)


def test_names():
    ends = {"s": node("StartEvent", "s"), "e": node("EndEvent", "e")}
    source = diagram("sa ab be", a=node("Task", "a", name="<&\"'>é"), b=node("Task", "b"), **ends)
    assert traces(source) == ["<&\"'>é"]
    assert language(*pm4py.convert_to_petri_net(source)) == {("<&\"'>é",)}
    assert traces(source, unnamed="id") == ["<&\"'>éb"]
    with pytest.warns(wf2powl.ReadWarning, match="white space"):
        assert traces(diagram("ab", a=node("Task", "a", name="x\n y"))) == ["x yb"]
    with pytest.raises(wf2powl.InvalidInputError, match="character"):
        traces(diagram("ab", a=node("Task", "a", name="\x00")))


def test_a_subprocess_with_an_error():
    source = diagram(
        "au ub ig ge gf xc",
        u=node("SubProcess", "u"),
        i=node("Task", "i", "u", name="i"),
        g=node("ExclusiveGateway", "g", "u"),
        e=node("NormalEndEvent", "e", "u"),
        f=node("ErrorEndEvent", "f", "u"),
        x=node("ErrorBoundaryEvent", "x", activity="u"),
    )
    with pytest.warns(wf2powl.ReadWarning, match="each boundary event interrupts"):
        assert traces(source) == ["aib", "aic"]


def test_messages_order_the_pools():
    source = diagram("ab", "bz", z=node("Task", "z", "q", name="z"))
    assert traces(source) == ["abz"]
    assert traces(source, messages="ignore") == ["abz", "azb", "zab"]


def test_a_split_without_a_gateway_is_a_warning():
    with pytest.warns(wf2powl.ReadWarning, match="takes them all"):
        assert traces(diagram("ab ac")) == ["abc", "acb"]


def test_an_event_with_several_messages_is_a_warning():
    source = pm4py.read_bpmn(str(ROOT / "testdata" / "diagrams" / "parallel-multiple.bpmn"))
    with pytest.warns(wf2powl.ReadWarning, match="any one triggers it"):
        wf2powl.check(source)


def test_a_fault_is_shown():
    gateways = {"x": node("ExclusiveGateway", "x"), "j": node("ParallelGateway", "j")}
    verdict = wf2powl.check(diagram("ax xb xc bj cj jd", **gateways))
    assert verdict.fault.kind == "deadlock"
    assert "<svg" in verdict.to_svg()
    assert "definitions" in verdict.to_bpmn()


@pytest.mark.parametrize(
    ("flows", "other", "message"),
    [
        ("ab", node("SubProcess", "x"), "event subprocess"),
        ("ab", node("BoundaryEvent", "x", activity="a"), "compensation"),
        ("ab xc", node("IntermediateCatchEvent", "x"), "link"),
        ("ax", node("Gateway", "x"), "Gateway"),
        ("ax", node("Task", "x", "q"), "leaves its process"),
        ("ab", node("SubProcess", "x", "x"), "cycle"),
        ("ax xb", node("EndEvent", "x"), "^sequence flow .* leaves an end event"),
    ],
)
def test_what_has_no_reading_is_refused(flows, other, message):
    with pytest.raises(wf2powl.InvalidInputError, match=message):
        wf2powl.convert(diagram(flows, x=other))
