"""The stand-in, with the real `powl` package."""

import random
from pathlib import Path
from typing import Any

import pm4py
import powl
import pytest
from pm4py.objects.log.obj import Event, EventLog, Trace
from support import NOT_SEPARABLE, SEPARABLE, case, language, powl_nodes

import wf2powl


def random_log(seed: int) -> EventLog:
    """Traces in which steps are swapped, left out and redone."""
    rng, log = random.Random(seed), EventLog()
    swapped, optional, redone = rng.sample(range(4), 3)
    for _ in range(30):
        steps = list("abcde")
        if rng.random() < 0.5:
            steps[swapped], steps[swapped + 1] = steps[swapped + 1], steps[swapped]
        if rng.random() < 0.3:
            steps[redone:redone] = [steps[redone], "redo"]
        if rng.random() < 0.3:
            steps.remove("abcde"[optional])
        log.append(Trace(Event({"concept:name": step}) for step in steps))
    return log


@pytest.mark.parametrize("seed", range(6))
def test_a_discovered_net_goes_through_to_bpmn(seed: int) -> None:
    marked = pm4py.discover_petri_net_inductive(random_log(seed))
    model = wf2powl.convert_from_workflow_net(marked[0])
    bpmn = powl.convert_to_bpmn(model)
    expected = language(*marked, longest=6)
    assert language(*powl.convert_to_petri_net(model), longest=6) == expected
    assert language(*pm4py.convert_to_petri_net(bpmn), longest=6) == expected


@pytest.mark.filterwarnings("ignore::wf2powl.FallbackWarning")
@pytest.mark.parametrize("name", SEPARABLE + NOT_SEPARABLE)
def test_powl_reads_the_net_s_language_in_the_result(name: str) -> None:
    marked = pm4py.read_pnml(str(case(name)), auto_guess_final_marking=True)
    model = wf2powl.convert_from_workflow_net(marked[0])
    assert language(*powl.convert_to_petri_net(model)) == language(*marked)


@pytest.mark.filterwarnings("ignore::wf2powl.ConversionWarning")
@pytest.mark.parametrize("fallback", ["exact", "approximate"])
@pytest.mark.parametrize("name", ["order", "long-term-dependency"])
def test_the_object_is_what_powl_reads_from_the_file(
    name: str, fallback: str, tmp_path: Path
) -> None:
    def written(root: Any) -> list[str]:
        nodes = powl_nodes(root)
        return sorted(repr((type(n), n.min_freq, n.max_freq, n.attributes)) for n in nodes)

    model = wf2powl.convert(case(name), fallback=fallback, flatten=False)
    model.save(tmp_path / "ours.powl")
    assert written(model.to_powl()) == written(powl.read_powl_json(str(tmp_path / "ours.powl")))
    powl.write_powl_json(model.to_powl(), str(tmp_path / "theirs.powl"))
    back = wf2powl.convert(tmp_path / "theirs.powl")
    assert wf2powl.equivalent(back, model)
    assert back.is_approximate == model.is_approximate
