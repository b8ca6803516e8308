"""An event log that is read once, to look at, to slice and to save."""

import json
import os
from collections.abc import Iterable
from typing import Any

from ._errors import ReadWarning, warn
from ._log_options import Activities, Date, Labels, Where, log_options, texts
from ._logs import LogSource, read_slice
from ._native import MAX_CASES, MAX_EVENTS, MAX_LOG_BYTES, MAX_MEMORY, Log
from ._plain import Lifecycle


class EventLog:
    """An event log, made by `read_log`. It prints as `wf2powl log` shows it.

    `conform` and `read_log` take it as a log, and can slice it further.
    """

    summary: dict[str, Any]
    """Its counts, activities, variants, durations and attributes, named as in `log --json`."""
    warnings: list[str]
    """The message of each warning of the reading."""

    def __init__(self, log: Log, warnings: list[str]) -> None:
        self._log = log
        self.summary = json.loads(log.overview())
        self.warnings = warnings

    @property
    def activity_counts(self) -> dict[str, int]:
        """The events of each activity, with the most first."""
        counts: dict[str, int] = self.summary["activity_counts"]
        return dict(sorted(counts.items(), key=lambda pair: -pair[1]))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it with its attributes, as the name ends in .xes, .csv, .xes.gz or .csv.gz.

        What the format cannot hold is a `ReadWarning`.
        """
        for message in self._log.save(os.fsdecode(path)):
            warn(ReadWarning, message, [])

    def __str__(self) -> str:
        return self._log.text().removesuffix("\n")

    def __repr__(self) -> str:
        shown = ("cases", "events", "activities", "variants")
        return f"<EventLog {', '.join(f'{key}={self.summary[key]}' for key in shown)}>"


def read_log(
    log: LogSource | EventLog,
    *,
    attributes: bool | Iterable[str] = True,
    case: str | None = None,
    activity: str | None = None,
    time: str | None = None,
    start: str | None = None,
    time_format: str | None = None,
    classifier: str | None = None,
    lifecycle: Lifecycle = "all",
    lifecycle_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    where: Where | None = None,
    from_: Date | None = None,
    until: Date | None = None,
    with_: Activities | None = None,
    without: Activities | None = None,
    ends_with: Activities | None = None,
    labels: Labels | None = None,
    ignore: str | None = None,
    max_events: int = MAX_EVENTS,
    max_cases: int = MAX_CASES,
    max_log_bytes: int = MAX_LOG_BYTES,
    max_memory: int = MAX_MEMORY,
) -> EventLog:
    """Reads an event log, or a slice of it. The source is left unchanged.

    Args:
        log: The path or the bytes of an XES, MXML, CSV or Excel file; a pandas or polars data frame
            with a row for each event; a pm4py log; lists of labels, in a list or by case id; or an
            `EventLog`, which can only be sliced.
        attributes: Whether to keep the attributes of cases and events, or the keys to keep.
        case: The column of the case id; by default it is found by its name, as the next three are.
        activity: The column or attribute of the activity.
        time: That of the time, or of the end where there are two. "Date+Clock" joins two columns,
            and "none" keeps the rows' order.
        start: That of the time at which an activity began, or "none".
        time_format: "day-first", "month-first", "year-first" or a pattern, for times that are text.
        classifier: One that the log declares, or attributes joined by "+".
        lifecycle: Whether "all" events count, or only those that are "complete".
        lifecycle_column: The column or attribute of the lifecycle, or "none".
        sheet: That of a workbook; by default the one that looks like a log.
        encoding: That of a file; by default it is found by its content.
        where: Conditions such as "product=bike" or "amount>=100" that the case or one of its events
            must meet; or a mapping from keys to the values that they must have.
        from_: Keeps the cases that begin on this day or later, in UTC. A year or month will do.
        until: Keeps the cases that begin on this day or earlier.
        with_: Keeps the cases that have each of these activities.
        without: Keeps the cases that have none of these activities.
        ends_with: Keeps the cases that end with one of these activities.
        labels: The model's name for some labels of the log, or a CSV file of `log,model`.
        ignore: A regular expression for activities that are out of scope. Their events are left
            out, and `conform` takes their tasks for silent.
        max_events: How many events the log may hold.
        max_cases: How many cases it may hold.
        max_log_bytes: How large a file may be once it is unpacked.
        max_memory: How many bytes the log may take while it is read.

    Raises:
        OSError: A file cannot be read.
        InvalidInputError: The log is refused, or a filter matches nothing.
    """
    reading, part = log_options(locals())
    if attributes is True:
        reading = reading._replace(all_attributes=True)
    elif attributes is not False:
        reading = reading._replace(attributes=[*texts("attributes", attributes), *part.keys()])
    notes: list[str] = []
    return EventLog(read_slice(log, reading, part, None, notes), notes)
