"""Nets of the real pm4py, in and out."""

from pathlib import Path
from typing import Any

import pm4py
import pytest
from pm4py.objects.petri_net.obj import InhibitorNet, Marking, ResetNet
from support import NOT_SEPARABLE, SEPARABLE, Marked, build, case, language

import wf2powl


def state(marked: Marked) -> list[Any]:
    """The identity and every field of a net's objects."""
    net, initial, final = marked
    objects = sorted([net, *net.places, *net.transitions, *net.arcs], key=id)

    def frozen(value: Any) -> Any:
        return sorted(map(id, value)) if isinstance(value, set) else repr(value)

    fields = [(id(o), {key: frozen(value) for key, value in vars(o).items()}) for o in objects]
    return [fields, dict(initial), dict(final)]


@pytest.mark.filterwarnings("ignore::wf2powl.FallbackWarning")
@pytest.mark.parametrize("name", SEPARABLE + NOT_SEPARABLE)
def test_the_input_is_left_unchanged(name: str) -> None:
    marked = pm4py.read_pnml(str(case(name)), auto_guess_final_marking=True)
    before = state(marked)
    model = wf2powl.convert(*marked, verify=True)
    wf2powl.convert(marked, silent="a")
    wf2powl.convert_from_workflow_net(marked[0])
    assert wf2powl.check(marked[0])
    assert wf2powl.equivalent(marked, model)
    assert state(marked) == before
    next(iter(marked[0].transitions)).properties["touched"] = True
    assert state(marked) != before


@pytest.mark.parametrize("names", ["kept", "all alike"])
def test_the_order_of_pm4py_s_sets_does_not_show(names: str) -> None:
    # The sets are ordered by address, so the nets are all kept alive.
    nets = [pm4py.read_pnml(str(case("order")), True)[0] for _ in range(8)]
    if names == "all alike":
        for node in (node for net in nets for node in (*net.places, *net.transitions)):
            node.name = "node"
    assert len({wf2powl.convert(net).to_json() for net in nets}) == 1


def test_markings_are_honoured() -> None:
    several = build(("p", "a", "r"), ("q", "b", "s"), initial="p q", final="r s")
    in_a_loop = build(("p", "a", "q"), ("q", "b", "p"), initial="q", final="p")
    for marked in (several, in_a_loop):
        assert language(*wf2powl.convert(marked).to_petri_net()) == language(*marked)


def test_several_sinks_without_a_final_marking_are_announced() -> None:
    net, initial, _ = build(("i", "a", "o"), ("i", "b", "other"))
    with pytest.warns(wf2powl.ReadWarning, match="2 sinks"):
        assert list(wf2powl.convert(net, initial).traces()) == [["a"], ["b"]]


def test_labels_are_kept_exactly() -> None:
    labels = [" padded ", "", "tau", "line\nbreak"]
    model = wf2powl.convert(build(*(("i", label, "o") for label in labels)))
    assert sorted(model.traces()) == sorted([label] for label in labels)


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("weight", 2, "weight 2"),
        ("properties", {"arctype": "inhibitor"}, "inhibitor"),
        ("__class__", InhibitorNet.InhibitorArc, "inhibitor"),
        ("__class__", ResetNet.ResetArc, "reset"),
    ],
)
def test_an_arc_that_is_not_plain_is_refused(field: str, value: Any, cause: str) -> None:
    net, initial, _ = build(("i", "a", "o"))
    [arc] = next(iter(initial)).out_arcs
    if field == "properties":
        arc.properties.update(value)
    else:
        setattr(arc, field, value)
    with pytest.raises(wf2powl.InvalidInputError, match=f"from 'i' to 't0'.*{cause}"):
        wf2powl.convert(net)


def test_a_half_removed_arc_is_refused() -> None:
    net, _, _ = build(("i", "a", "o"))
    net.arcs.pop()
    with pytest.raises(wf2powl.InvalidInputError, match="not in the net's"):
        wf2powl.convert(net)


def test_a_wrong_marking_is_refused() -> None:
    net, initial, final = build(("i", "a", "o"))
    with pytest.raises(wf2powl.InvalidInputError, match="2 tokens in place 'i'"):
        wf2powl.convert(net, Marking(dict.fromkeys(initial, 2)), final)
    with pytest.raises(wf2powl.InvalidInputError, match="'o', which is not in the net"):
        wf2powl.convert(net, initial, build(("i", "a", "o"))[2])
    with pytest.raises(TypeError, match="only a pm4py net"):
        wf2powl.convert(case("order"), initial, final)


def test_a_guard_is_announced() -> None:
    net, _, _ = build(("i", "a", "o"))
    next(iter(net.transitions)).properties["guard"] = "amount > 10"
    with pytest.warns(wf2powl.ReadWarning, match="guards"):
        wf2powl.convert(net)


def test_a_net_with_copies_survives_pm4py_s_writer(tmp_path: Path) -> None:
    with pytest.warns(wf2powl.FallbackWarning):
        marked = wf2powl.convert(case("long-term-dependency")).to_petri_net()
    path = str(tmp_path / "net.pnml")
    pm4py.write_pnml(*marked, path)
    assert language(*pm4py.read_pnml(path)) == {("a", "c", "d"), ("b", "c", "e")}
