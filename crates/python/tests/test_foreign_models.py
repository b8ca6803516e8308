"""The trees, POWL models and graphs of pm4py and `powl`, beside those packages' own nets."""

import pickle
import random
import warnings
from itertools import pairwise

import pm4py
import powl
import pytest
from pm4py.objects.powl import obj as old
from pm4py.objects.process_tree.obj import Operator, ProcessTree
from powl.objects.tagged_powl.activity import Activity
from powl.objects.tagged_powl.choice_graph import ChoiceGraph
from powl.objects.tagged_powl.partial_order import PartialOrder
from support import SEPARABLE, case, language, random_tree, tree

import wf2powl

OPERATORS = [it for it in Operator if it != Operator.PARTIALORDER]


def traces(source):
    return sorted(wf2powl.convert(source).traces(100))


def assert_same(source, net):
    before = pickle.dumps(source)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wf2powl.ReadWarning)
        # pm4py's net for an OR has silent transitions that never fire.
        warnings.simplefilter("ignore", wf2powl.LeftOutWarning)
        assert wf2powl.equivalent(wf2powl.convert(source, verify=True), net, complete_runs=True)
    assert len(pickle.dumps(source)) == len(before)


def random_order(rng, size):
    order = rng.sample(range(size), size)
    return [(u, v) for at, u in enumerate(order) for v in order[at + 1 :] if rng.random() < 0.4]


def random_old(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return old.Transition(rng.choice("abcde")) if rng.random() < 0.8 else old.SilentTransition()
    kind = rng.choice([Operator.XOR, Operator.LOOP, None])
    children = [random_old(rng, depth - 1) for _ in range(2 if kind else 3)]
    if kind:
        return old.OperatorPOWL(kind, children)
    node = old.StrictPartialOrder(children)
    for u, v in random_order(rng, 3):
        node.add_edge(children[u], children[v])
    return node


def random_tagged(rng, depth):
    often = {"min_freq": rng.choice([0, 1, 1]), "max_freq": rng.choice([1, 1, 1, None])}
    if depth == 0 or rng.random() < 0.2:
        return Activity(rng.choice([*"abcde", None]), **often)
    nodes = [random_tagged(rng, depth - 1) for _ in range(rng.randint(1, 3))]
    if rng.random() < 0.5:
        edges = [(nodes[u], nodes[v]) for u, v in random_order(rng, len(nodes))]
        return PartialOrder(nodes, edges, **often)
    edges = [*pairwise(nodes), (rng.choice(nodes), rng.choice(nodes))]
    starts, ends = {nodes[0], rng.choice(nodes)}, {nodes[-1], rng.choice(nodes)}
    return ChoiceGraph(nodes, edges, start_nodes=starts, end_nodes=ends, **often)


@pytest.mark.parametrize("seed", range(40))
def test_random_models_have_the_language_of_their_nets(seed):
    rng = random.Random(seed)
    for model in random_tree(rng, 2, OPERATORS), random_old(rng, 2):
        assert_same(model, pm4py.convert_to_petri_net(model))
    model = random_tagged(rng, 2)
    assert_same(model, powl.convert_to_petri_net(model))


def test_every_function_takes_every_kind():
    source = pm4py.parse_process_tree("->('a', X('b', 'c'))")
    graph = {("a", "b"): 1, ("a", "c"): 1}, {"a": 2}, {"b": 1, "c": 1}
    others = pm4py.convert_to_powl(source), pm4py.convert_to_bpmn(source), graph
    for model in source, wf2powl.convert(source).to_powl(), *others:
        assert traces(model) == [["a", "b"], ["a", "c"]]
        assert wf2powl.check(model)
        assert wf2powl.equivalent(model, source)
        assert wf2powl.conform(model, [["a", "b"], ["c"]]).cost == 1
        assert wf2powl.fitness_alignments([["a", "b"], ["c"]], model)["percFitTraces"] == 50
        assert wf2powl.convert(model, silent="b|c").accepts(["a"])


def test_labels_are_kept_exactly():
    labels = [" a ", '<&">', "x\ny\x00", "tau", "n0"]
    assert traces(tree(Operator.SEQUENCE, *labels)) == [labels]
    assert traces(old.Sequence([old.Transition(label) for label in labels])) == [labels]
    assert traces(Activity(" a ")) == traces(ProcessTree(label=" a ")) == [[" a "]]


def test_deep_models():
    source, tagged, classic = ProcessTree(label="a"), Activity("a"), old.Transition("a")
    for level in range(3000):
        source = tree([Operator.XOR, Operator.SEQUENCE][level % 2], "b", source)
        tagged = PartialOrder([Activity("b"), tagged])
        classic = old.OperatorPOWL(Operator.XOR, [old.Transition(str(level)), classic])
    for model in source, tagged, classic:
        assert wf2powl.convert(model, simplify=False).activity_count == 3001


def test_what_a_tree_leaves_open_is_a_warning():
    with pytest.warns(wf2powl.ReadWarning, match="^the third child"):
        assert wf2powl.convert(tree(Operator.LOOP, *"abc")).accepts(list("aca"))
    with pytest.warns(wf2powl.ReadWarning, match='^POWL has no "or"'):
        assert len(traces(tree(Operator.OR, *"ab"))) == 4


def test_a_shared_node_is_read_for_each_parent():
    shared = tree(Operator.SEQUENCE, *"ab")
    assert traces(tree(Operator.SEQUENCE, shared, shared)) == [list("abab")]


def test_a_frequent_transition_is_its_activity():
    assert traces(old.FrequentTransition("a", 0, 1)) == [[], ["a"]]
    assert traces(old.FrequentTransition("a", 1, "-"))[:2] == [["a"], ["a", "a"]]


def test_what_has_no_reading_is_refused():
    cyclic = tree(Operator.SEQUENCE, "a")
    cyclic.children.append(cyclic)
    a, b = Activity("a"), Activity("b")
    reflexive = old.StrictPartialOrder([old.Transition("a")])
    reflexive.add_edge(*reflexive.children * 2)
    for model in [
        cyclic,
        reflexive,
        tree(Operator.XOR),
        tree(None, "a"),
        tree(Operator.PARTIALORDER, "a", "b"),
        tree(Operator.SEQUENCE, old.FrequentTransition("a", 0, 1)),
        Activity("a", min_freq=2, max_freq=3),
        ChoiceGraph(),
        ChoiceGraph([a, b], start_nodes=[a], end_nodes=[a]),
        PartialOrder([a, b], [(a, b), (b, a)]),
        ({("a", "b"): 1}, {"b": 1}, {"a": 1}),
    ]:
        with pytest.raises(wf2powl.InvalidInputError):
            wf2powl.convert(model)


@pytest.mark.parametrize("name", SEPARABLE)
def test_a_model_comes_back_from_powl(name):
    assert wf2powl.equivalent(wf2powl.convert(case(name)).to_powl(), case(name))


def test_attributes_and_marks_come_back_from_powl():
    root = wf2powl.convert(Activity("a", "Shop", "Clerk", attributes={"cost": 2})).root
    assert root.attributes == {"resource": "Shop", "role": "Clerk", "cost": 2}
    with pytest.warns(wf2powl.ConversionWarning):
        exact, rough = (
            wf2powl.convert(case("long-term-dependency"), fallback=fallback).to_powl()
            for fallback in ("exact", "approximate")
        )
    assert any(node.is_copy for node in wf2powl.convert(exact).walk())
    with pytest.warns(wf2powl.ApproximationWarning):
        assert wf2powl.convert(rough).is_approximate


def test_a_graph_has_its_paths_from_start_to_end():
    graph = {("a", "a"): 1, ("a", "b"): 1, ("a", "x"): 1}
    with pytest.warns(wf2powl.ReadWarning, match="not in the model: 'x'"):
        model = wf2powl.convert(graph, {"a": 1}, {"b": 1})
    assert language(*model.to_petri_net(), 3) == {("a", "b"), ("a", "a", "b")}
