"""Checking an event log against a model."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal

from ._conformance import Conformance
from ._errors import ConformanceWarning, warn
from ._event_log import EventLog
from ._log_options import Activities, Date, Labels, Where, log_options
from ._logs import LogSource, read_slice
from ._native import (
    MAX_CASES,
    MAX_EVENTS,
    MAX_LOG_BYTES,
    MAX_MEMORY,
    MAX_STATES,
    Log,
    Process,
    Report,
)
from ._plain import Cost, Lifecycle, Messages, Reading, Unnamed, count, text
from ._sources import Source, read

if TYPE_CHECKING:
    from ._native import Checking

Costs = str | os.PathLike[str] | Mapping[str, tuple[int, int]]

Method = Literal["auto", "model", "game"]

_MAX_COST = 2**32 - 1


def conform(
    model: Source,
    log: LogSource | EventLog,
    *,
    costs: Costs | None = None,
    prefix: bool = False,
    method: Method = "auto",
    precision: bool = True,
    case: str | None = None,
    activity: str | None = None,
    time: str | None = None,
    start: str | None = None,
    time_format: str | None = None,
    classifier: str | None = None,
    lifecycle: Lifecycle = "all",
    encoding: str | None = None,
    unnamed: Unnamed | None = None,
    silent: str | None = None,
    select: str | None = None,
    complete_runs: bool = False,
    messages: Messages = "follow",
    events: bool = False,
    jobs: int | None = None,
    max_states: int = MAX_STATES,
    max_events: int = MAX_EVENTS,
    max_log_bytes: int = MAX_LOG_BYTES,
    max_cases: int = MAX_CASES,
    max_memory: int = MAX_MEMORY,
    sheet: str | None = None,
    lifecycle_column: str | None = None,
    where: Where | None = None,
    from_: Date | None = None,
    until: Date | None = None,
    with_: Activities | None = None,
    without: Activities | None = None,
    ends_with: Activities | None = None,
    labels: Labels | None = None,
    ignore: str | None = None,
) -> Conformance:
    """Aligns each case of a log with a model, optimally. Both are left unchanged.

    The keywords that are not listed here are those of `convert` and of `read_log`. Of the
    attributes, only those that `where` asks about are read.

    Args:
        model: Whatever `convert` takes. A pm4py net goes as `(net, initial, final)`, or alone.
        log: Whatever `read_log` takes: a path, bytes, a data frame, a pm4py log or lists of labels.
        costs: `(log_move, model_move)` for each activity where they are not 1, or a CSV file.
        prefix: Whether cases may be unfinished: each is aligned with the start of a complete run.
        method: What the log is aligned with: a POWL "model", the token "game" of the net or
            diagram, or by default the model if it is quickly found. The costs are the same.
        precision: Whether to measure precision.
        jobs: The number of threads; by default one for each core. It never changes the result.
        max_states: The budget of the conversion, of each case, and of precision.

    Raises:
        OSError: A file cannot be read.
        InvalidInputError: The model, the log or a file is refused, or a filter matches nothing.
        UnsoundError: The net is not safe and sound.
    """
    log_reading, part = log_options(locals())
    notes: list[str] = []
    rows = _cost_rows(costs)
    reading = Reading(unnamed, silent, select, bool(complete_runs), messages, bool(events))
    process = read(model, reading, notes)
    event_log = read_slice(log, log_reading, part, process, notes)
    return align(
        process,
        event_log,
        notes,
        rows,
        bool(precision),
        jobs,
        max_states,
        bool(prefix),
        text("method", method),
    )


def align(
    process: Process,
    log: Log,
    notes: list[str],
    costs: list[Cost],
    precision: bool,
    jobs: int | None,
    max_states: int,
    prefix: bool = False,
    method: str = "auto",
) -> Conformance:
    """Checks a log that is read already, and gives the check's warnings."""
    checking: Checking = {
        "costs": costs,
        "prefix": prefix,
        "method": method,
        "precision": precision,
        "max_states": count("max_states", max_states),
        "jobs": 0 if jobs is None else count("jobs", jobs),
        "is_converted": False,
    }
    report = Report.check(process, log, checking)
    for message in report.warnings():
        warn(ConformanceWarning, message, notes)
    return Conformance(report, checking, notes)


def _cost_rows(costs: Costs | None) -> list[Cost]:
    if costs is None:
        return []
    if isinstance(costs, str | os.PathLike):
        return Report.open_costs(os.fsdecode(costs))
    if not isinstance(costs, Mapping):
        raise TypeError(f"costs must be a mapping or a path, not {type(costs).__name__}")
    rows = []
    for activity, pair in costs.items():
        about = f"costs[{activity!r}]"
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise TypeError(f"{about} must be a pair: (log_move, model_move)")
        log_move, model_move = (count(about, cost) for cost in pair)
        if max(log_move, model_move) > _MAX_COST:
            raise ValueError(f"{about} must be at most {_MAX_COST}")
        rows.append((text("a key of costs", activity), log_move, model_move))
    return rows
