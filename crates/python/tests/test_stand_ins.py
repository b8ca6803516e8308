"""The stand-ins for pm4py's alignments, beside pm4py's own."""

import pandas
import pm4py
import pytest
from support import ROOT, build, case

import wf2powl

ORDER = pm4py.read_pnml(str(case("order")), auto_guess_final_marking=True)
# Without silent transitions, pm4py's charge for them makes no difference.
PLAIN = build(("i", "a", "p q"), ("p", "b", "r"), ("q", "c", "s"), ("r s", "d", "o"))


def frame(traces, names=("case:concept:name", "concept:name", "time:timestamp")):
    events = [(name, label) for name, trace in traces.items() for label in trace]
    rows = [(*event, pandas.Timestamp(n, unit="D", tz="UTC")) for n, event in enumerate(events)]
    return pandas.DataFrame(rows, columns=list(names))


TRACES = {"9": "abcd", "10": "acd", "2": "axbcdd", "1": "abcd"}


def deviations(result):
    return sum(model is not None and ">>" in (log, model) for log, model in result["alignment"])


@pytest.mark.parametrize("as_log", [False, True])
def test_the_same_keys_order_and_figures(as_log):
    log = pm4py.convert_to_event_log(frame(TRACES)) if as_log else frame(TRACES)
    ours = wf2powl.conformance_diagnostics_alignments(log, *PLAIN)
    theirs = pm4py.conformance_diagnostics_alignments(log, *PLAIN)
    for one, other in zip(ours, theirs, strict=True):
        assert one.keys() >= other.keys()
        assert (one["cost"], one["bwc"]) == (other["cost"], other["bwc"])
        assert one["fitness"] == pytest.approx(other["fitness"])
        assert sorted(one["alignment"]) == sorted(other["alignment"])


def test_the_same_deviations_on_a_net_with_silent_transitions():
    table = pandas.read_csv(ROOT / "testdata" / "logs" / "order.csv", parse_dates=["End time"])
    log = pm4py.format_dataframe(table, "Case ID", "Activity", "End time")
    ours = wf2powl.conformance_diagnostics_alignments(log, *ORDER)
    theirs = pm4py.conformance_diagnostics_alignments(log, *ORDER)
    assert list(map(deviations, ours)) == list(map(deviations, theirs))
    assert [r["cost"] // 10_000 for r in ours] == [r["cost"] // 10_000 for r in theirs]
    assert any(map(deviations, ours))


def test_fitness():
    ours = wf2powl.fitness_alignments(frame(TRACES), *PLAIN)
    assert ours == pytest.approx(pm4py.fitness_alignments(frame(TRACES), *PLAIN))


def test_other_columns_and_the_data_frame_of_diagnostics():
    log = frame(TRACES, ("id", "what", "when"))
    keys = {"case_id_key": "id", "activity_key": "what", "timestamp_key": "when"}
    ours, theirs = (
        package.conformance_diagnostics_alignments(
            log, *PLAIN, return_diagnostics_dataframe=True, **keys
        )
        .set_index("case_id")
        .sort_index()
        for package in (wf2powl, pm4py)
    )
    pandas.testing.assert_frame_equal(ours, theirs, check_dtype=False)


def test_the_names_of_transitions():
    log = frame({"1": "abd"})
    ours, theirs = (
        package.conformance_diagnostics_alignments(log, *PLAIN, ret_tuple_as_trans_desc=True)[0]
        for package in (wf2powl, pm4py)
    )
    assert sorted(ours["alignment"]) == sorted(theirs["alignment"])
