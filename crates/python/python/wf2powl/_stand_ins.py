"""Stand-ins for pm4py's alignments, with the arguments, keys and orders that its callers use."""

from typing import Any

from . import _pm4py_tree
from ._alignment import Move
from ._cells import is_a
from ._conform import align
from ._conformance import Conformance
from ._errors import ReadWarning, out_of_budget, warn
from ._logs import NAME, is_frame, load
from ._native import MAX_EVENTS, MAX_LOG_BYTES, MAX_STATES, Log
from ._plain import LogReading, Reading, text
from ._pm4py_options import ACTIVITY_KEY, CASE_ID_KEY, WORST_COST, check_options, check_variant
from ._sources import Marking, Source, read, with_markings

# What pm4py charges for a deviation, and what it writes for the side that takes no step.
_DEVIATION = 10_000
_SKIP = ">>"
# Figures of pm4py's search, for which there is no counterpart.
_SEARCH_KEYS = ("visited_states", "queued_states", "traversed_arcs", "lp_solved")

_CASE = "case:concept:name"
_TIME = "time:timestamp"


def conformance_diagnostics_alignments(
    log: Any,
    petri_net: Source,
    initial_marking: Marking = None,
    final_marking: Marking = None,
    *,
    multi_processing: bool = False,
    activity_key: str = NAME,
    timestamp_key: str = _TIME,
    case_id_key: str = _CASE,
    variant_str: str | None = None,
    return_diagnostics_dataframe: bool = False,
    ret_tuple_as_trans_desc: bool = False,
    max_states: int = MAX_STATES,
    **kwargs: Any,
) -> Any:
    """Stands in for pm4py's function of this name: a dictionary for each case.

    Its `alignment` has no silent moves, so `cost` and `bwc` lack pm4py's charge of 1 for each. A
    case that passes `max_states` is `None`. As in pm4py, events keep the order of their rows, and
    the results for a data frame are sorted by case id. `multi_processing` and `timestamp_key`
    change nothing.

    The model is whatever `convert` takes, and a net need not be sound. For a process tree, as in
    pm4py, a deviation costs 1 and a move holds the leaf itself. Of pm4py's further keywords, those
    that set costs are refused, and its limits of time are ignored with a warning.

    Raises:
        UnsoundError: No run of the net completes.
    """
    check_options(kwargs)
    check_variant(variant_str)
    keys = kwargs.get(ACTIVITY_KEY, activity_key), kwargs.get(CASE_ID_KEY, case_id_key)
    is_tree = _pm4py_tree.is_tree(petri_net)
    unit = 1 if is_tree else _DEVIATION
    is_one_trace = is_a(log, "pm4py", "Trace")
    model = with_markings(petri_net, initial_marking, final_marking)
    result = _check([log] if is_one_trace else log, model, *keys, max_states, kwargs.get("cores"))
    if return_diagnostics_dataframe:
        table = result.to_pandas().rename(columns={"case": "case_id"})
        table = table.assign(cost=table["cost"] * unit, is_fit=table["cost"] == 0)
        return table[["case_id", "cost", "fitness", "is_fit"]]
    if is_tree:
        entries = _tree_entries(result, _pm4py_tree.leaves(petri_net))
    else:
        entries = _entries(result, ret_tuple_as_trans_desc, kwargs.get(WORST_COST, True))
    cases = list(zip(*result._log.cases(), strict=True))
    if is_frame(log):
        cases.sort()
    # As in pm4py, the cases of one variant share a dictionary.
    found = [entries[variant] for _, variant in cases]
    return found[0] if is_one_trace else found


def fitness_alignments(
    log: Any,
    petri_net: Source,
    initial_marking: Marking = None,
    final_marking: Marking = None,
    multi_processing: bool = False,
    activity_key: str = NAME,
    timestamp_key: str = _TIME,
    case_id_key: str = _CASE,
    variant_str: str | None = None,
    *,
    max_states: int = MAX_STATES,
) -> dict[str, float]:
    """Stands in for pm4py's function of this name. The figures leave out undecided cases.

    The arguments are those of `conformance_diagnostics_alignments`.

    Raises:
        UndecidedError: Every case passes `max_states`.
    """
    check_variant(variant_str)
    model = with_markings(petri_net, initial_marking, final_marking)
    result = _check(log, model, activity_key, case_id_key, max_states, None)
    decided = [case.fitness for case in result.cases if case.fitness is not None]
    if result.cases and not decided:
        raise out_of_budget("the state budget ran out for every case")
    percentage = 100 * result.fitting_cases / len(decided) if decided else 0.0
    average = sum(decided) / len(decided) if decided else 0.0
    return {
        "percFitTraces": percentage,
        "averageFitness": average,
        "percentage_of_fitting_traces": percentage,
        "average_trace_fitness": average,
        "log_fitness": result.fitness or 0.0,
    }


def _check(
    log: Any, model: object, activity: str, case: str, max_states: int, jobs: int | None
) -> Conformance:
    notes: list[str] = []
    # An alignment follows a complete run, so pm4py takes any net that has one.
    process = read(model, Reading(None, None, None, complete_runs=True), notes)
    events = _read(log, text("activity_key", activity), text("case_id_key", case))
    for message in events.warnings():
        # pm4py counts every event, and has no keyword that would do otherwise.
        if "lifecycle=" not in message:
            warn(ReadWarning, message, notes)
    return align(process, events, notes, [], False, jobs, max_states)


def _read(log: Any, activity: str, case: str) -> Log:
    reading = LogReading("all", MAX_LOG_BYTES, MAX_EVENTS, activity=activity, time="none")
    if is_frame(log) and {case, activity} <= set(log.columns):
        log = log[list(dict.fromkeys([case, activity]))]
    is_table = is_frame(log) or (
        is_a(log, "pm4py", "EventStream") and not is_a(log, "pm4py", "EventLog")
    )
    return load(log, reading._replace(case=case) if is_table else reading)


def _entries(
    result: Conformance, with_names: bool, with_fitness: bool
) -> list[dict[str, Any] | None]:
    """One for each variant."""
    moves = [Move(*move) for move in result._moves]
    pairs = [
        (_SKIP if m.kind == "model" else m.activity, _SKIP if m.kind == "log" else m.activity)
        for m in moves
    ]
    entries: list[dict[str, Any] | None] = []
    for alignment in result._alignments:
        if alignment is None:
            entries.append(None)
            continue
        cost, worst_cost, fitness, positions = alignment
        steps: list[Any] = [pairs[position] for position in positions]
        if with_names:
            steps = list(zip(_names([moves[at] for at in positions]), steps, strict=True))
        entries.append(
            {
                "alignment": steps,
                "cost": cost * _DEVIATION,
                **dict.fromkeys(_SEARCH_KEYS, 0),
                **({"fitness": fitness, "bwc": worst_cost * _DEVIATION} if with_fitness else {}),
            }
        )
    return entries


def _tree_entries(result: Conformance, leaves: dict[str, Any]) -> list[dict[str, Any] | None]:
    """One for each variant, in the shape that pm4py has for a process tree."""
    pairs = [
        (_SKIP if kind == "model" else activity, _SKIP if element is None else leaves[element])
        for kind, activity, element in result._moves
    ]
    entries: list[dict[str, Any] | None] = []
    for alignment in result._alignments:
        if alignment is None:
            entries.append(None)
            continue
        cost, _, fitness, positions = alignment
        steps = [pairs[position] for position in positions]
        entries.append({"cost": cost, "alignment": steps, "optimal": True, "fitness": fitness})
    return entries


def _names(moves: list[Move]) -> list[tuple[str, str | None]]:
    """For each move, pm4py's name for its event, and the name of its transition."""
    names: list[tuple[str, str | None]] = []
    events = 0
    for move in moves:
        event = _SKIP if move.kind == "model" else f"t_{move.activity}_{events}"
        names.append((event, _SKIP if move.kind == "log" else move.element))
        events += move.kind != "model"
    return names
