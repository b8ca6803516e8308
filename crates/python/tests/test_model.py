"""What a model can do."""

import copy
import json
from itertools import islice
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import build, case, sequence

import wf2powl


def test_the_tree_shows_the_structure() -> None:
    model = wf2powl.convert(case("self-loop"))
    root = model.root
    assert (root.kind, root.operator) == ("partial_order", "sequence")
    assert root.edges == [(0, 1), (1, 2)]
    leaves = [(n.label, n.origin, n.is_skippable, n.is_repeatable) for n in root.children]
    assert leaves == [("a", "t0", False, False), ("b", "t1", True, True), ("c", "t2", False, False)]
    assert list(model.walk()) == [root, *root.children]
    assert (model.node_count, model.activity_count) == (4, 3)


@pytest.mark.parametrize(("flatten", "children"), [(True, 3), (False, 2)])
def test_only_the_powl_file_is_flattened(flatten: bool, children: int) -> None:
    marked = build(("i", "a", "p q"), ("p", "b", "r"), ("q", "c", "s"), ("r s", None, "o"))
    model = wf2powl.convert(marked, flatten=flatten)
    assert [child.operator for child in model.root.children] == [None, "parallel"]
    assert "parallel" in str(model)
    assert len(model.to_powl().children) == 2
    for same in (model, copy.copy(model)):
        assert len(json.loads(same.to_json())["model"]["nodes"]) == children


def test_a_choice_graph_has_a_start_and_an_end() -> None:
    root = wf2powl.convert(build(("i", "a", "o"), ("i", "b", "o"))).root
    assert (root.kind, root.operator) == ("choice_graph", "choice")
    assert set(root.edges) == {("start", 0), ("start", 1), (0, "end"), (1, "end")}


def test_copies_point_back_to_their_transition() -> None:
    with pytest.warns(wf2powl.FallbackWarning):
        model = wf2powl.convert(case("long-term-dependency"))
    assert [(n.label, n.origin) for n in model.walk() if n.is_copy] == [("c", "t2")] * 2


def test_a_net_node_has_the_arcs_of_each_child() -> None:
    with pytest.warns(wf2powl.FallbackWarning):
        model = wf2powl.convert(case("long-term-dependency"), fallback="hybrid")
    [net] = [node for node in model.walk() if node.kind == "net"]
    arcs = {child.label: pair for child, pair in zip(net.children, net.arcs, strict=True)}
    assert set(arcs["a"][1]) & set(arcs["d"][0])
    assert not set(arcs["a"][1]) & set(arcs["e"][0])


def test_attributes_survive() -> None:
    attributes = {"role": "clerk", "cost": 2.5}
    leaf = {"type": "activity", "label": "Pay", "attributes": attributes}
    content = {"format": "powl-json", "format_version": "1.0", "model": leaf}
    model = wf2powl.convert(json.dumps(content).encode())
    assert model.root.attributes == attributes
    assert json.loads(model.to_json())["model"]["attributes"] == attributes
    assert model.to_powl().role == "clerk"


def test_accepts_takes_any_iterable_but_a_string() -> None:
    model = wf2powl.convert(case("self-loop"))
    assert model.accepts(iter("abbc"))
    assert not model.accepts(["a", "b"])
    assert not model.accepts(["a", "unknown", "c"])
    with pytest.raises(TypeError, match="list of labels"):
        model.accepts("ac")


def test_traces_come_shortest_first_and_without_end() -> None:
    model = wf2powl.convert(case("self-loop"))
    expected = [["a", *"b" * n, "c"] for n in range(450)]
    assert list(islice(model.traces(), 450)) == expected
    assert list(model.traces(limit=101)) == expected[:101]
    assert list(model.traces(limit=0)) == []


def test_save_follows_the_extension_unless_told(tmp_path: Path) -> None:
    model = wf2powl.convert(case("order"))
    model.save(tmp_path / "order.powl")
    assert (tmp_path / "order.powl").read_text() == model.to_json()
    with pytest.raises(ValueError, match="format=NAME"):
        model.save(tmp_path / "order.out")
    model.save(str(tmp_path / "order.out"), "text")
    assert (tmp_path / "order.out").read_text() == f"{model}\n"


def test_a_notebook_gets_a_picture_of_all_but_a_huge_model() -> None:
    picture = ElementTree.fromstring(wf2powl.convert(build(("i", "<b>&", "o")))._repr_svg_())
    assert "<b>&" in picture.itertext()
    assert wf2powl.convert(sequence(5_001))._repr_svg_() is None


def test_models_compare_and_hash_by_content() -> None:
    models = [wf2powl.convert(case(name)) for name in ("order", "order", "self-loop")]
    assert models[0] == models[1] != models[2]
    assert len(set(models)) == 2
