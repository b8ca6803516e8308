"""`check` and `equivalent`."""

from xml.etree import ElementTree

import pytest
from support import BROKEN, NOT_SEPARABLE, SEPARABLE, build, case

import wf2powl


@pytest.mark.parametrize("name", SEPARABLE + NOT_SEPARABLE + BROKEN)
def test_each_case_gets_its_verdict(name: str) -> None:
    verdict = wf2powl.check(case(name))
    assert bool(verdict) == (name not in BROKEN)
    assert verdict.is_separable == (name in SEPARABLE)
    assert (verdict.witness is not None) == (name in BROKEN)
    if name not in BROKEN:
        assert bool(verdict.regions) == (name in NOT_SEPARABLE)


def test_free_choice_is_reported() -> None:
    assert wf2powl.check(case("order")).is_free_choice
    assert not wf2powl.check(case("long-term-dependency")).is_free_choice


def test_a_verdict_draws_its_fault() -> None:
    picture = ElementTree.fromstring(wf2powl.check(case("deadlock"))._repr_svg_())
    assert "at fault" in "".join(picture.itertext())


def test_an_undecided_verdict_is_neither_true_nor_false() -> None:
    verdict = wf2powl.check(case("mutex"), max_states=0)
    assert verdict.status == "undecided"
    with pytest.raises(wf2powl.UndecidedError, match="max_states"):
        bool(verdict)


def test_concurrency_equals_its_interleavings() -> None:
    parallel = build(("i", None, "p q"), ("p", "a", "r"), ("q", "b", "s"), ("r s", None, "o"))
    orders = build(("i", "a", "p"), ("p", "b", "o"), ("i", "b", "q"), ("q", "a", "o"))
    assert wf2powl.equivalent(parallel, orders)


def test_a_difference_has_a_shortest_trace_and_its_side() -> None:
    once = build(("i", "a", "p"), ("p", "b", "q"), ("p", None, "q"), ("q", "c", "o"))
    for a, b, side in [(once, case("self-loop"), "b"), (case("self-loop"), once, "a")]:
        comparison = wf2powl.equivalent(a, b)
        assert not comparison
        assert (comparison.trace, comparison.accepted_by) == (["a", "b", "b", "c"], side)


def test_sampled_equality_is_neither_true_nor_false() -> None:
    with pytest.warns(wf2powl.FallbackWarning):
        model = wf2powl.convert(case("mutex"))
    with pytest.warns(wf2powl.SampledWarning):
        comparison = wf2powl.equivalent(model, case("mutex"), max_states=1)
    with pytest.raises(wf2powl.UndecidedError):
        bool(comparison)
