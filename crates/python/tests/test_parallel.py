"""What spreading work over processes and threads needs."""

import copy
import multiprocessing
import pickle
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import pytest
from support import case, nested, powl_nodes, sequence

import wf2powl


def pickled(value: Any) -> Any:
    return pickle.loads(pickle.dumps(value))


@pytest.mark.filterwarnings("ignore::wf2powl.ConversionWarning")
@pytest.mark.parametrize("fallback", ["exact", "hybrid", "approximate"])
@pytest.mark.parametrize("name", ["order", "long-term-dependency", "mutex"])
def test_a_model_pickles_with_all_that_is_known_of_it(name: str, fallback: str) -> None:
    model = wf2powl.convert(case(name), fallback=fallback, verify=True)
    for other in (pickled(model), copy.deepcopy(model)):
        assert other == model
        assert other.to_string("svg") == model.to_string("svg")
        assert [n.origin for n in other.walk()] == [n.origin for n in model.walk()]
        for field in ("fallback", "regions", "added_trace", "verified", "warnings", "depth"):
            assert getattr(other, field) == getattr(model, field)
    assert pickled(model.root.children[0]).kind == model.root.children[0].kind


def test_depth_is_not_bound_by_python_s_recursion_limit() -> None:
    model = wf2powl.convert(nested(sys.getrecursionlimit()))
    assert model.depth > sys.getrecursionlimit()
    assert pickled(model) == model
    assert sum(1 for _ in model.walk()) == model.node_count
    assert sum(1 for _ in powl_nodes(model.to_powl())) == model.node_count


@pytest.mark.parametrize("name", ["deadlock", "mutex"])
def test_an_exception_pickles_with_its_evidence(name: str) -> None:
    with pytest.raises(wf2powl.Error) as caught:
        wf2powl.convert(case(name), fallback="fail")
    error, other = caught.value, pickled(caught.value)
    assert (type(other), str(other), vars(other)) == (type(error), str(error), vars(error))
    assert {"fault", "regions"} & set(vars(other))


def test_answers_pickle() -> None:
    verdict = wf2powl.check(case("deadlock"))
    comparison = wf2powl.equivalent(case("order"), case("self-loop"))
    assert pickled((verdict, comparison)) == (verdict, comparison)
    with pytest.raises(ValueError, match="check it again"):
        pickled(verdict).to_svg()


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_models_and_exceptions_cross_processes(method: str) -> None:
    model = wf2powl.convert(case("order"))
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        assert pool.submit(wf2powl.convert, case("order")).result() == model
        assert pool.submit(wf2powl.equivalent, model, case("order")).result()
        error = pool.submit(wf2powl.convert, case("deadlock")).exception()
    assert error.fault == wf2powl.check(case("deadlock")).fault


def test_other_threads_run_during_a_conversion() -> None:
    content = wf2powl.convert(sequence(2_000)).to_string("pnml").encode()
    gate, ran = threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(gate.wait()))
    interval = sys.getswitchinterval()
    # Now this thread keeps the GIL until it lets go of it by itself.
    sys.setswitchinterval(1_000)
    try:
        other.start()
        gate.set()
        assert not ran
        assert any(wf2powl.convert(content) and ran for _ in range(500))
    finally:
        sys.setswitchinterval(interval)
        other.join()
