"""`convert` on files, and its keywords."""

import warnings
from pathlib import Path

import pm4py
import pytest
from support import NOT_SEPARABLE, SEPARABLE, build, case, language

import wf2powl


@pytest.mark.parametrize("strategy", ["regions", "paper"])
@pytest.mark.parametrize("name", SEPARABLE)
def test_a_separable_net_keeps_its_language_and_its_activities(name: str, strategy: str) -> None:
    marked = pm4py.read_pnml(str(case(name)), auto_guess_final_marking=True)
    model = wf2powl.convert(case(name), strategy=strategy, verify=True)
    assert language(*model.to_petri_net()) == language(*marked)
    origins = [node.origin for node in model.walk() if node.kind == "activity"]
    assert sorted(origins) == sorted(t.name for t in marked[0].transitions if t.label)
    assert (model.verified, model.fallback, model.regions) == ("proved", None, [])


@pytest.mark.parametrize("fallback", ["exact", "hybrid"])
@pytest.mark.parametrize("name", NOT_SEPARABLE)
def test_a_fallback_keeps_the_language_and_is_announced(name: str, fallback: str) -> None:
    marked = pm4py.read_pnml(str(case(name)), auto_guess_final_marking=True)
    with pytest.warns(wf2powl.FallbackWarning, match=name) as caught:
        model = wf2powl.convert(case(name), fallback=fallback)
    assert language(*model.to_petri_net()) == language(*marked)
    assert (model.fallback, model.is_hybrid) == (fallback, fallback == "hybrid")
    assert model.warnings == [str(warning.message) for warning in caught]
    assert caught[0].filename == __file__
    growth = model.activity_count - sum(t.label is not None for t in marked[0].transitions)
    assert sum(region.growth for region in model.regions) == growth


def test_an_approximation_is_never_called_verified() -> None:
    with pytest.warns(wf2powl.ApproximationWarning):
        model = wf2powl.convert(case("long-term-dependency"), fallback="approximate", verify=True)
    exact = {("a", "c", "d"), ("b", "c", "e")}
    assert tuple(model.added_trace) in language(*model.to_petri_net()) - exact
    assert exact < language(*model.to_petri_net())
    assert (model.is_approximate, model.verified, model.no_trace_lost) == (True, None, "proved")
    with pytest.warns(wf2powl.ApproximationWarning):
        assert wf2powl.convert(model).is_approximate


def test_every_kind_of_source_gives_the_same_model() -> None:
    path = case("order")
    model, content = wf2powl.convert(path), path.read_bytes()
    for source in (str(path), content, bytearray(content), memoryview(content), model):
        assert str(wf2powl.convert(source)) == str(model)


@pytest.mark.parametrize("extension", ["powl", "pnml", "bpmn", "ptml"])
def test_a_saved_model_reads_back(extension: str, tmp_path: Path) -> None:
    marked = build(("i", "a & <b>", "p q"), ("p", "注文", "r"), ("q r", "c", "o"), ("i", None, "o"))
    path = tmp_path / f"model.{extension}"
    wf2powl.convert(marked).save(path)
    assert language(*wf2powl.convert(path).to_petri_net()) == {(), ("a & <b>", "注文", "c")}


def test_silent_hides_activities_but_not_in_the_source() -> None:
    model = wf2powl.convert(case("self-loop"))
    for source in (model, case("self-loop"), model.to_petri_net()):
        assert list(wf2powl.convert(source, silent="^b$").traces(5)) == [["a", "c"]]
    assert model.accepts(["a", "b", "c"])


def test_unnamed_decides_what_a_nameless_transition_is() -> None:
    content = case("self-loop").read_bytes().replace(b"<name><text>c</text></name>", b"")
    assert next(wf2powl.convert(content).traces()) == ["a"]
    assert next(wf2powl.convert(content, unnamed="id").traces()) == ["a", "t2"]


def test_select_picks_one_of_several_nets() -> None:
    net = """<net id="{0}"><place id="i{0}"/><place id="o{0}"/>
        <transition id="t{0}"><name><text>{0}</text></name></transition>
        <arc source="i{0}" target="t{0}"/><arc source="t{0}" target="o{0}"/></net>"""
    content = f"<pnml>{net.format('x')}{net.format('y')}</pnml>".encode()
    with pytest.raises(wf2powl.InvalidInputError, match="select=ID"):
        wf2powl.convert(content)
    assert wf2powl.convert(content, select="y").root.label == "y"


def test_preprocessing_and_simplification_can_be_turned_off() -> None:
    with pytest.raises(wf2powl.NotSeparableError):
        wf2powl.convert(case("needs-preprocessing"), preprocess=False, fallback="fail")
    marked = build(("i", None, "p"), ("p", "a", "q"), ("q", None, "o"))
    assert wf2powl.convert(marked).node_count == 1
    assert wf2powl.convert(marked, simplify=False).node_count > 1


def test_a_reader_s_warning_can_be_made_an_error() -> None:
    content = case("self-loop").read_bytes().replace(b">b<", b">tau<")
    with warnings.catch_warnings():
        warnings.simplefilter("error", wf2powl.ReadWarning)
        with pytest.raises(wf2powl.ReadWarning, match="silent=REGEX"):
            wf2powl.convert(content)
