"""The package's functions."""

from functools import partial
from typing import Any

from ._errors import (
    MORE_STATES,
    ApproximationWarning,
    FallbackWarning,
    LeftOutWarning,
    SampledWarning,
    warn,
)
from ._evidence import Caveat, Fault, Region
from ._model import Model
from ._native import MAX_GROWTH, MAX_STATES
from ._plain import Fallback, Messages, Reading, Strategy, Unnamed, count, text
from ._sources import Marking, Source, read, with_markings
from ._verdicts import Comparison, Verdict


def convert(
    source: Source,
    initial_marking: Marking = None,
    final_marking: Marking = None,
    *,
    fallback: Fallback = "exact",
    strategy: Strategy = "regions",
    verify: bool = False,
    preprocess: bool = True,
    simplify: bool = True,
    flatten: bool = False,
    unnamed: Unnamed | None = None,
    silent: str | None = None,
    select: str | None = None,
    complete_runs: bool = False,
    messages: Messages = "follow",
    events: bool = False,
    max_states: int = MAX_STATES,
    max_growth: int = MAX_GROWTH,
) -> Model:
    """The POWL 2.0 model of a safe and sound net. The source is left unchanged.

    Args:
        source: The path or the bytes of a PNML, BPMN, PTML or `.powl` file; a `Model`; a model
            of `powl`; a pm4py net, alone or as `(net, initial_marking, final_marking)`; a process
            tree, POWL model or BPMN diagram of pm4py; or its `(dfg, starts, ends)`.
        initial_marking: Where a pm4py net starts; by default in its source.
        final_marking: Where a pm4py net ends; by default in its sinks.
        fallback: What becomes of a region that is not separable: "exact" repeats activities,
            "hybrid" keeps it as a net, "approximate" may add traces, and "fail" raises.
        strategy: "regions" takes linear time; "paper" is the published algorithm.
        verify: Whether to compare the model's language with the input's.
        preprocess: Whether the reductions are used.
        simplify: Whether the model is simplified.
        flatten: Whether a simplified model's `.powl` file has the fewest nodes, with nested blocks
            merged into larger graphs.
        unnamed: Whether a nameless transition in a file is "silent", or has its "id" as label.
        silent: A regular expression; activities whose labels hold a match become silent.
        select: The id or name of the net or pool to read from a file that has several.
        complete_runs: Whether a net or diagram may be unsafe or unsound, or have weights, several
            tokens, inhibitor or reset arcs. Its model has the traces of the runs that complete.
        messages: Whether the pools of a diagram "follow" their message flows, or "ignore" them.
        events: Whether the named events of a diagram are activities.
        max_states: How many states a search may store.
        max_growth: How many activities the exact fallback may add.

    Raises:
        OSError: The file cannot be read.
        InvalidInputError: It is malformed, unsupported or not a workflow net.
        UnsoundError: The net is not safe and sound.
        NotSeparableError: It needs a fallback, and that is "fail".
        UndecidedError: It passes `max_states` or `max_growth`.
    """
    notes: list[str] = []
    marked = with_markings(source, initial_marking, final_marking)
    reading = Reading(unnamed, silent, select, bool(complete_runs), messages, bool(events))
    process = read(marked, reading, notes)
    result, conversion = process.convert(
        {
            "fallback": text("fallback", fallback),
            "strategy": text("strategy", strategy),
            "preprocess": bool(preprocess),
            "simplify": bool(simplify),
            "max_states": count("max_states", max_states),
            "max_growth": count("max_growth", max_growth),
        },
        bool(verify),
    )
    about = f"{process.name}: " if process.name else ""
    if conversion["left_out"] is not None:
        warn(LeftOutWarning, conversion["left_out"], notes)
    if conversion["fallback"] is not None:
        is_exact = conversion["fallback"] != "approximate"
        category = FallbackWarning if is_exact else ApproximationWarning
        warn(category, f"{about}{conversion['announcement']}", notes)
    if conversion["no_trace_lost"] == "sampled":
        warn(SampledWarning, f"{about}{conversion['verification']}\nhint: {MORE_STATES}", notes)
    return Model(result, conversion, notes, bool(simplify and flatten))


def convert_from_workflow_net(net: Source) -> Any:
    """Stands in for `powl.convert_from_workflow_net`: it is `convert(net).to_powl()`."""
    return convert(net).to_powl()


def check(
    source: Source,
    initial_marking: Marking = None,
    final_marking: Marking = None,
    *,
    unnamed: Unnamed | None = None,
    silent: str | None = None,
    select: str | None = None,
    complete_runs: bool = False,
    messages: Messages = "follow",
    events: bool = False,
    max_states: int = MAX_STATES,
) -> Verdict:
    """Whether a net is safe and sound, and why not. The arguments are those of `convert`."""
    notes: list[str] = []
    marked = with_markings(source, initial_marking, final_marking)
    reading = Reading(unnamed, silent, select, bool(complete_runs), messages, bool(events))
    process = read(marked, reading, notes)
    budget = count("max_states", max_states)
    found = process.check(budget)
    for message in found["warnings"]:
        warn(LeftOutWarning, message, notes)
    return Verdict(
        status=found["status"],
        message=found["message"],
        fault=Fault(**found["fault"]) if found["fault"] else None,
        is_free_choice=found["is_free_choice"],
        is_separable=found["is_separable"],
        regions=[Region(**region) for region in found["regions"]],
        warnings=notes,
        _draw=partial(process.draw_verdict, budget),
        _colour=partial(process.colour_diagram, budget),
        caveats=[Caveat(*caveat) for caveat in found["caveats"]],
    )


def equivalent(
    a: Source,
    b: Source,
    *,
    unnamed: Unnamed | None = None,
    silent: str | None = None,
    select: str | None = None,
    complete_runs: bool = False,
    messages: Messages = "follow",
    events: bool = False,
    max_states: int = MAX_STATES,
) -> Comparison:
    """Whether two sources have the same traces. Neither need be sound.

    The keywords are those of `convert`, and apply to both.
    """
    notes: list[str] = []
    reading = Reading(unnamed, silent, select, bool(complete_runs), messages, bool(events))
    both = {"a": read(a, reading, notes), "b": read(b, reading, notes)}
    budget = count("max_states", max_states)
    caveats: list[Caveat] = []
    for process in both.values():
        found, messages_found = process.resolve(budget)
        caveats += [Caveat(*caveat) for caveat in found]
        for message in messages_found:
            warn(LeftOutWarning, message, notes)
    difference, sampled, obstacle = both["a"].compare(both["b"], budget)
    if obstacle is not None:
        return Comparison("undecided", f"undecided: {obstacle}", None, None, notes, caveats)
    if difference is not None:
        trace, side = difference
        name = both[side].name or ("the first" if side == "a" else "the second")
        message = f"different: only {name} has the trace {trace}"
        return Comparison("different", message, trace, side, notes, caveats)
    if sampled is not None:
        message = f"undecided: the budget ran out, and {sampled} sampled traces show no difference"
        warn(SampledWarning, f"{message}\nhint: {MORE_STATES}", notes)
        return Comparison("undecided", message, None, None, notes, caveats)
    return Comparison("equal", "equal", None, None, notes, caveats)
