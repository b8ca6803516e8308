"""A program written against commit 9811591, and the pickle that that commit wrote.

This file is frozen: it passed there as it stands. If it fails, mend the package, not the test.
"""

import dataclasses
import json
import pickle
from pathlib import Path
from typing import Any

import pytest

import wf2powl

TESTDATA = Path(__file__).parents[3] / "testdata"
RELEASED = TESTDATA / "released" / "9811591"


def case(name: str) -> Path:
    return TESTDATA / "cases" / f"{name}.pnml"


def unpickled() -> dict[str, Any]:
    return pickle.loads((RELEASED / "objects.pickle").read_bytes())


@pytest.mark.parametrize("name", ["flat", "copies", "hybrid", "approximate", "attributes"])
def test_its_models_unpickle_whole(name: str) -> None:
    model = unpickled()[name]
    written = model.to_json().replace(wf2powl.__version__, "0.1.0")
    assert written == (RELEASED / f"{name}.powl").read_text(encoding="utf-8")
    assert model.accepts(next(model.traces()))
    # It has all that a model of this release has.
    fresh = wf2powl.convert(case("order"))
    assert [key for key in dir(fresh) if key[0] != "_" and not hasattr(model, key)] == []


def test_its_other_objects_unpickle_whole() -> None:
    objects = unpickled()
    assert (objects["flat"].verified, objects["copies"].fallback) == ("proved", "exact")
    assert objects["copies"].regions[0].growth > 0
    assert objects["approximate"].added_trace is not None
    assert objects["node"] == objects["flat"].root.children[0]
    assert objects["node"].label == "Check stock"
    verdict, sound, comparison = objects["verdict"], objects["sound"], objects["comparison"]
    assert (bool(verdict), verdict.fault.kind, verdict.witness) == (False, "deadlock", ["t0"])
    assert (bool(sound), sound.is_separable, comparison.status) == (True, False, "different")
    for value in (verdict, sound, comparison):
        assert dataclasses.asdict(value)["message"] == str(value)
        assert pickle.loads(pickle.dumps(value)) == value
    assert (objects["unsound"].status, objects["unsound"].fault.kind) == ("unsafe", "second-token")
    assert objects["not separable"].regions == sound.regions
    assert "fallback" in objects["not separable"].hint


def test_it_converts_and_saves(tmp_path: Path) -> None:
    model = wf2powl.convert(
        case("order").read_bytes(),
        None,
        None,
        fallback="fail",
        strategy="paper",
        verify=True,
        preprocess=True,
        simplify=True,
        flatten=True,
        unnamed="silent",
        silent=None,
        select=None,
        max_states=10_000,
        max_growth=0,
    )
    assert (model.verified, model.fallback, model.warnings) == ("proved", None, [])
    assert (model.root.kind, model.root.operator) == ("partial_order", "sequence")
    assert sum(node.label is not None for node in model.walk()) == model.activity_count == 9
    assert json.loads(model.to_json())["model"]["type"] == "choice_graph"
    for name in ("a.powl", "a.pnml", "a.bpmn"):
        model.save(tmp_path / name)
        assert wf2powl.equivalent(tmp_path / name, str(case("order")))


def test_it_handles_refusals_and_warnings() -> None:
    verdict = wf2powl.check(case("deadlock"), max_states=1000)
    assert (verdict.status, verdict.is_free_choice) == ("unsound", True)
    assert "<svg" in verdict.to_svg()
    with pytest.raises(wf2powl.UnsoundError) as unsound:
        wf2powl.convert(case("deadlock"))
    assert unsound.value.witness == verdict.witness
    with pytest.raises(ValueError, match="cut off"):
        wf2powl.convert(b"<pnml>")
    with pytest.raises(wf2powl.UndecidedError):
        wf2powl.convert(case("mutex"), max_growth=0)
    with pytest.warns(wf2powl.FallbackWarning):
        model = wf2powl.convert(case("long-term-dependency"))
    assert list(model.traces()) == [["a", "c", "d"], ["b", "c", "e"]]
    assert wf2powl.Region(["t"], ["a"], ["p"], 0).growth == 0
    assert str(wf2powl.Fault("deadlock", "stuck", [], [], [], [])) == "stuck"
