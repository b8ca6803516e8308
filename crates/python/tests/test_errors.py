"""Exceptions, and the evidence that they carry."""

from pathlib import Path
from typing import Any

import pm4py
import pytest
from pm4py.objects.petri_net import semantics
from support import BROKEN, build, case

import wf2powl


@pytest.mark.parametrize("fallback", ["exact", "fail", "hybrid", "approximate"])
@pytest.mark.parametrize("name", BROKEN)
def test_the_witness_leads_pm4py_to_the_fault(name: str, fallback: str) -> None:
    net, marking, final = pm4py.read_pnml(str(case(name)), auto_guess_final_marking=True)
    with pytest.raises(wf2powl.UnsoundError) as caught:
        wf2powl.convert(net, fallback=fallback)
    error, fault = caught.value, caught.value.fault
    transitions = {t.name: t for t in net.transitions}
    for step in error.witness:
        assert semantics.is_enabled(transitions[step], net, marking)
        marking = semantics.execute(transitions[step], net, marking)
    tokens = {place.name: count for place, count in marking.items()}
    is_shown = {
        "deadlock": marking != final and not semantics.enabled_transitions(net, marking),
        "second-token": [tokens.get(place) for place in fault.places] == [2],
        "leftover-tokens": set(final) < set(marking),
    }
    assert is_shown[fault.kind]
    assert fault.places
    assert set(fault.places) <= set(tokens)
    assert fault.trace == [transitions[t].label for t in error.witness if transitions[t].label]
    assert error.status == ("unsafe" if fault.kind == "second-token" else "unsound")
    assert fault.message in str(error)


def test_a_net_that_needs_a_fallback_names_its_region() -> None:
    with pytest.raises(wf2powl.NotSeparableError, match='fallback="exact"') as caught:
        wf2powl.convert(case("long-term-dependency"), fallback="fail")
    [region] = caught.value.regions
    assert sorted(region.activities) == ["a", "b", "c", "d", "e"]
    assert sorted(region.transitions) == ["t0", "t1", "t2", "t3", "t4"]


@pytest.mark.parametrize("keyword", ["max_states", "max_growth"])
def test_a_spent_budget_names_its_keyword(keyword: str) -> None:
    with pytest.raises(wf2powl.UndecidedError) as caught:
        wf2powl.convert(case("mutex"), **{keyword: 0})
    assert keyword in caught.value.hint


def test_a_model_that_does_not_fit_leaves_no_file(tmp_path: Path) -> None:
    with pytest.raises(wf2powl.NotExpressibleError):
        wf2powl.convert(case("order")).save(tmp_path / "order.ptml")
    assert list(tmp_path.iterdir()) == []


def test_a_hybrid_model_is_no_powl_object() -> None:
    with pytest.warns(wf2powl.FallbackWarning):
        model = wf2powl.convert(case("mutex"), fallback="hybrid")
    with pytest.raises(wf2powl.NotExpressibleError, match="hybrid"):
        model.to_powl()


@pytest.mark.parametrize("content", [b"", b"\xff\x00", b"<pnml><net id=", b'{"format": 1}'])
def test_a_malformed_file_is_named(content: bytes, tmp_path: Path) -> None:
    path = tmp_path / "bad.pnml"
    path.write_bytes(content)
    with pytest.raises(wf2powl.InvalidInputError, match=r"bad\.pnml"):
        wf2powl.convert(path)


def test_a_net_that_is_no_workflow_net_has_its_nodes_named() -> None:
    with pytest.raises(wf2powl.InvalidInputError, match="island"):
        wf2powl.convert(build(("i", "a", "o"), ("island", "b", "island")))


def test_files_fail_as_with_open(tmp_path: Path) -> None:
    missing = tmp_path / "missing" / "net.pnml"
    with pytest.raises(FileNotFoundError) as caught:
        wf2powl.convert(missing)
    assert caught.value.filename == str(missing)
    with pytest.raises(FileNotFoundError):
        wf2powl.convert(case("order")).save(missing)
    with pytest.raises((IsADirectoryError, PermissionError)):
        wf2powl.convert(tmp_path)


@pytest.mark.parametrize(
    ("keyword", "value", "error"),
    [
        ("fallback", "flower", ValueError),
        ("fallback", None, TypeError),
        ("strategy", "fast", ValueError),
        ("unnamed", "name", ValueError),
        ("silent", "(", ValueError),
        ("silent", 1, TypeError),
        ("select", 1, TypeError),
        ("max_states", -1, ValueError),
        ("max_growth", 1.5, TypeError),
    ],
)
def test_a_wrong_keyword_is_named(keyword: str, value: Any, error: type[Exception]) -> None:
    with pytest.raises(error, match=f"^{keyword}"):
        wf2powl.convert(case("order"), **{keyword: value})


@pytest.mark.parametrize("source", [None, 3, (), ("a", "b", "c"), {}])
def test_a_wrong_source_is_a_type_error(source: Any) -> None:
    with pytest.raises(TypeError, match="expected a path"):
        wf2powl.convert(source)
