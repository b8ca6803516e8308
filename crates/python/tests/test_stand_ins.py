"""The stand-ins for pm4py's alignments, beside pm4py's own."""

import pandas
import pm4py
import pytest
from pm4py.algo.conformance.alignments.petri_net.algorithm import Parameters
from support import ROOT, build, case

import wf2powl
from wf2powl._pm4py_options import check_options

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


def test_an_unsound_net_is_taken_by_its_complete_runs():
    net = build(("i", "a", "p q"), ("i", "b", "p"), ("p q", "c", "o"))
    log = frame({"1": "ac", "2": "bc"})
    with pytest.warns(wf2powl.ConversionWarning):
        ours = wf2powl.fitness_alignments(log, *net)
    assert ours == pytest.approx(pm4py.fitness_alignments(log, *net))


def test_a_net_with_weights():
    net = build(("i", "a", "p"), ("p", "b", "q"), ("q", "c", "o"))
    for arc in net[0].arcs:
        if (arc.source.name, arc.target.name) in [("t0", "p"), ("q", "t2")]:
            arc.weight = 2
    aligned = wf2powl.conformance_diagnostics_alignments([list("abbc"), list("abc")], *net)
    assert [it["cost"] for it in aligned] == [0, 10_000]


def test_a_net_without_a_complete_run_is_refused():
    net = build(("i", "a", "p"), ("i", "b", "q"), ("p q", "c", "o"))
    with pytest.raises(wf2powl.UnsoundError):
        wf2powl.fitness_alignments(frame({"1": "ac"}), *net)


def test_the_other_kinds_of_model():
    tree = pm4py.parse_process_tree("->('a', +('b', 'c'), 'd')")
    log = frame(TRACES)
    for model in [tree], [pm4py.convert_to_bpmn(tree)], pm4py.discover_dfg(frame({"1": "abcd"})):
        ours = wf2powl.conformance_diagnostics_alignments(log, *model)
        theirs = pm4py.conformance_diagnostics_alignments(log, *model)
        for one, other in zip(ours, theirs, strict=True):
            assert one["cost"] == other["cost"] - other["cost"] % 10_000 * (model[0] is not tree)
            assert one["fitness"] == pytest.approx(other["fitness"])


def test_a_move_holds_the_leaf_of_a_tree():
    tree = pm4py.parse_process_tree("->('a', 'b', 'a')")
    [aligned] = wf2powl.conformance_diagnostics_alignments([["a", "a"]], tree)
    assert [event for event, _ in aligned["alignment"]] == ["a", ">>", "a"]
    assert [id(leaf) for _, leaf in aligned["alignment"]] == list(map(id, tree.children))


def test_further_keywords():
    def aligned(**keywords):
        return wf2powl.conformance_diagnostics_alignments(frame(TRACES), *PLAIN, **keywords)

    assert aligned(show_progress_bar=False, cores=1, model_cost_function=None) == aligned()
    assert not {"fitness", "bwc"} & aligned(enable_best_worst_cost=False)[0].keys()
    with pytest.warns(wf2powl.ConformanceWarning, match="max_align_time is ignored"):
        assert aligned(max_align_time=1) == aligned()
    with pytest.raises(ValueError, match="trace_cost_function"):
        aligned(trace_cost_function=[1] * 6)
    with pytest.warns(wf2powl.ConformanceWarning, match="default search"):
        assert aligned(variant_str="Variants.VERSION_DISCOUNTED_A_STAR") == aligned()
    with pytest.raises(TypeError, match="show_progress"):
        aligned(show_progress=False)


def test_every_parameter_of_pm4py_is_known():
    check_options(dict.fromkeys({it.value for it in Parameters} - {"ret_tuple_as_trans_desc"}))
