"""Checking logs against models."""

import copy
import pickle
import signal
import subprocess
import sys
import threading
from datetime import datetime, timezone
from xml.etree import ElementTree

import pandas
import pm4py
import polars
import pytest
from support import ROOT, build, case

import wf2powl
from wf2powl import Move

ORDER = case("order")
LOG = ROOT / "testdata" / "logs" / "order.csv"
UTC = timezone.utc
A_THEN_B = build(("i", "a", "p"), ("p", "b", "o"))


def frame():
    """In the columns and the order that pm4py gives a log."""
    table = pandas.read_csv(LOG, parse_dates=["Start time", "End time"])
    return pm4py.format_dataframe(table, "Case ID", "Activity", "End time")


def costs(result):
    return {row.case: row.cost for row in result.cases}


def test_moves_costs_and_fitness():
    result = wf2powl.conform(A_THEN_B, {"fits": ["a", "b"], "off": ["x", "b"], "empty": []})
    assert costs(result) == {"fits": 0, "off": 2, "empty": 2}
    assert set(result.moves("off")) == {
        Move("log", "x", None),
        Move("model", "a", "t0"),
        Move("sync", "b", "t1"),
    }
    assert (result.fitting_cases, result.cost) == (1, 4)
    assert result.fitness == pytest.approx(1 - 4 / (4 + 4 + 2))
    assert result.precision == 1
    assert result.deviations[0] == wf2powl.Deviation("model", "a", 2, 2)
    assert '"a" is skipped in 2 cases' in str(result)
    with pytest.raises(KeyError, match="no cases have the id 'other'"):
        result.moves("other")


def test_costs_come_as_a_mapping_or_a_file(tmp_path):
    file = tmp_path / "costs.csv"
    file.write_text("activity,log_move,model_move\na,1,7\nx,3,\n")
    for given in file, {"a": (1, 7), "x": (3, 1)}:
        assert wf2powl.conform(A_THEN_B, [["x", "b"]], costs=given).cost == 10
    with pytest.raises(TypeError, match="must be a pair"):
        wf2powl.conform(A_THEN_B, [["a", "b"]], costs={"a": 1})


def test_every_kind_of_log_gives_the_same_costs_and_is_left_unchanged():
    expected = costs(wf2powl.conform(ORDER, LOG))
    assert len(set(expected.values())) > 1
    table = pandas.read_csv(LOG, parse_dates=["Start time", "End time"])
    shuffled = table.sample(frac=1, random_state=0)
    for source in table, shuffled, frame(), table.astype({"Activity": "category"}):
        before = source.copy()
        assert costs(wf2powl.conform(ORDER, source)) == expected
        pandas.testing.assert_frame_equal(source, before)
    others = [
        LOG.read_bytes(),
        polars.read_csv(LOG),
        polars.scan_csv(LOG, try_parse_dates=True),
        table.to_dict("records"),
        table.groupby("Case ID")["Activity"].agg(list),
        pm4py.convert_to_event_stream(frame()),
    ]
    for source in others:
        assert costs(wf2powl.conform(ORDER, source)) == expected
    log = pm4py.convert_to_event_log(frame())
    before = copy.deepcopy(log)
    assert costs(wf2powl.conform(ORDER, log)) == expected
    assert [list(trace) for trace in log] == [list(trace) for trace in before]


@pytest.mark.parametrize("package", [pandas, polars])
def test_times_with_zones_order_the_rows_and_give_the_waits(package):
    # The clocks of Berlin went back between the two, so "b" reads earlier but came later.
    times = [datetime(2025, 10, 26, 1, 10, tzinfo=UTC), datetime(2025, 10, 26, 0, 50, tzinfo=UTC)]
    table = package.DataFrame({"case": [7, 7], "activity": ["b", "a"], "time": times})
    if package is pandas:
        table["time"] = table["time"].dt.tz_convert("Europe/Berlin")
    else:
        table = table.with_columns(polars.col("time").dt.convert_time_zone("Europe/Berlin"))
    result = wf2powl.conform(A_THEN_B, table)
    assert costs(result) == {"7": 0}
    (b,) = (node for node in result.nodes if node["activity"] == "b")
    assert b["waiting"]["mean"] == 20 * 60


def test_a_bad_log_is_refused_with_its_cause():
    table = pandas.DataFrame({"case": ["1", None], "activity": ["a", "b"]})
    with pytest.raises(wf2powl.InvalidInputError, match="row 1"):
        wf2powl.conform(A_THEN_B, table, time="none")
    with pytest.raises(wf2powl.InvalidInputError) as caught:
        wf2powl.conform(A_THEN_B, table.rename(columns={"activity": "what"}))
    assert "activity=COLUMN" in caught.value.hint
    with pytest.raises(TypeError, match="a trace is a list"):
        wf2powl.conform(A_THEN_B, ["a", "b"])
    with pytest.raises(FileNotFoundError):
        wf2powl.conform(A_THEN_B, "missing.xes")
    with pytest.raises(wf2powl.UnsoundError):
        wf2powl.conform(case("deadlock"), [["a"]])


def test_labels_that_do_not_match_give_a_warning():
    with pytest.warns(wf2powl.ConformanceWarning, match="letter case"):
        result = wf2powl.conform(A_THEN_B, [["A", "B"]])
    assert (result.cost, len(result.warnings)) == (4, 1)


def test_the_table_of_cases():
    result = wf2powl.conform(A_THEN_B, {"007": ["a", "b"], "NA": ["a"]})
    rows = [
        {"case": "007", "cost": 0, "fitness": 1, "log_moves": 0, "model_moves": 0},
        {"case": "NA", "cost": 1, "fitness": 1 - 1 / 3, "log_moves": 0, "model_moves": 1},
    ]
    rows[0]["unfinished"], rows[1]["unfinished"] = False, True
    assert result.to_pandas().to_dict("records") == rows
    assert result.to_polars().to_dicts() == rows


def test_pictures(tmp_path):
    result = wf2powl.conform(ORDER, LOG)
    views = [result.to_svg(view) for view in ("frequency", "deviations", "time")]
    assert len(set(views)) == 3
    assert result._repr_svg_() == views[1]
    assert "Ship order" in "".join(ElementTree.fromstring(views[2]).itertext())
    result.save(tmp_path / "a.svg", "time")
    result.save(tmp_path / "a.html", variants=2)
    assert (tmp_path / "a.svg").read_text(encoding="utf-8") == views[2]
    assert (tmp_path / "a.html").read_text(encoding="utf-8") == result.to_html(variants=2)
    with pytest.raises(ValueError, match="must end in"):
        result.save(tmp_path / "a.pnml")
    with pytest.raises(ValueError, match="frequency"):
        result.to_svg("cost")


@pytest.mark.filterwarnings("ignore::wf2powl.ConversionWarning")
@pytest.mark.parametrize(
    ("name", "fallback"), [("order", "exact"), ("mutex", "exact"), ("mutex", "hybrid")]
)
def test_a_result_pickles_whole(name, fallback):
    model = wf2powl.convert(case(name), fallback=fallback)
    log = LOG if name == "order" else [*model.traces(limit=3), ["a"]]
    result = wf2powl.conform(model, log)
    again = pickle.loads(pickle.dumps(result))
    for member in "summary", "cases", "deviations", "warnings", "nodes":
        assert getattr(again, member) == getattr(result, member)
    assert (str(again), again.to_html()) == (str(result), result.to_html())


def test_other_threads_run_while_a_log_is_read(tmp_path):
    # The read ends only when this thread has written, for which it needs the GIL.
    os = pytest.importorskip("posix")
    pipe, found = tmp_path / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: found.append(wf2powl.conform(ORDER, pipe)))
    reader.start()
    pipe.write_bytes(LOG.read_bytes())
    reader.join()
    assert found[0].cases == wf2powl.conform(ORDER, LOG).cases


def test_ctrl_c_stops_a_call_that_would_never_end(tmp_path):
    os = pytest.importorskip("posix")
    os.mkfifo(tmp_path / "pipe")
    script = """
import signal, sys, wf2powl
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    wf2powl.conform(sys.argv[1], sys.argv[2])
except KeyboardInterrupt:
    sys.exit(42)
"""
    child = subprocess.Popen([sys.executable, "-c", script, ORDER, tmp_path / "pipe"])
    # This opens once the child has begun to read.
    with open(tmp_path / "pipe", "wb"):
        child.send_signal(signal.SIGINT)
        assert child.wait(timeout=120) == 42


@pytest.mark.parametrize("method", ["model", "game"])
def test_unfinished_cases_fit_as_prefixes_and_survive_a_pickle(method):
    diagram = ROOT / "testdata" / "logs" / "fines.bpmn"
    log = [["Create Fine", "Send Fine"], ["Create Fine", "Payment"]]
    for prefix, cost in [(False, 2), (True, 0)]:
        result = wf2powl.conform(diagram, log, prefix=prefix, method=method, precision=False)
        for one in [result, pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))]:
            assert (one.cost, one.unfinished_cases, one.method) == (cost, 1, method)
            assert [case.unfinished for case in one.cases] == [True, False]
            assert one.nodes == result.nodes
            assert one.nodes[-1]["skipped"] == cost
