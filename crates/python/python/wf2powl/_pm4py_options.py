"""The keywords that pm4py's alignments pass on to their algorithm."""

from collections.abc import Mapping
from typing import Any

from ._errors import ConformanceWarning, warn

ACTIVITY_KEY = "pm4py:param:activity_key"
CASE_ID_KEY = "pm4py:param:case_id_key"
WORST_COST = "enable_best_worst_cost"

_HONOURED = {ACTIVITY_KEY, CASE_ID_KEY, WORST_COST, "cores"}
# They do not change pm4py's result either. The last two belong to the discounted variant.
_WITHOUT_EFFECT = {
    "show_progress_bar",
    "variant_delimiter",
    "best_worst_cost_internal",
    "fitness_round_digits",
    "synchronous_dijkstra",
    "theta",
}
_TIME_LIMITS = {"max_align_time", "max_align_time_trace"}
_REFUSED = {
    **dict.fromkeys(
        ["trace_cost_function", "model_cost_function", "sync_cost_function", "trace_net_costs"],
        "wf2powl.conform takes costs for each activity",
    ),
    **dict.fromkeys(
        ["trace_net_constr_function", "trace_net_cost_aware_constr_function", "variants_idx"],
        "the traces are always those of the log",
    ),
}


def check_options(options: Mapping[str, Any]) -> None:
    """Refuses those that would change the result, and are not honoured."""
    for keyword, value in options.items():
        if keyword in _REFUSED:
            if value is not None:
                raise ValueError(f"{keyword} is not supported: {_REFUSED[keyword]}")
        elif keyword in _TIME_LIMITS:
            if value is not None:
                message = f"{keyword} is ignored: max_states bounds the search, not the clock"
                warn(ConformanceWarning, message, [])
        elif keyword not in _HONOURED | _WITHOUT_EFFECT:
            raise TypeError(f"unexpected keyword argument {keyword!r}")


def check_variant(variant: object) -> None:
    """All of pm4py's searches find optimal alignments, except for one."""
    name = str(variant).upper()
    if "DISCOUNTED" in name:
        message = f"the costs are those of pm4py's default search; {variant} has others"
        warn(ConformanceWarning, message, [])
    if "LESS_MEMORY" in name:
        message = f"the fitness is that of pm4py's default search; {variant} may give a lower one"
        warn(ConformanceWarning, message, [])
