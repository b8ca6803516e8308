"""From whatever the user has to an event log. No package is imported, and nothing is changed."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, Protocol, cast

from ._cells import Batch, is_a, of_pandas, of_polars, of_values
from ._errors import ReadWarning, warn
from ._native import Log, Process, Slice
from ._plain import LogReading

NAME = "concept:name"

# How many rows serve to judge the columns by their content.
_SAMPLE_ROWS = 1000
# A column is turned to Python values this many rows at a time, which bounds the memory.
_BATCH_ROWS = 1 << 16


class DataFrame(Protocol):
    """A data frame of pandas or polars."""

    @property
    def columns(self) -> Any: ...


LogSource = str | os.PathLike[str] | bytes | bytearray | memoryview | DataFrame | Iterable[Any]


def read_slice(
    source: object, reading: LogReading, part: Slice, process: Process | None, notes: list[str]
) -> Log:
    """Reads a slice of a `LogSource`, for a check against the process if there is one."""
    whole = load(source, reading)
    for message in whole.warnings():
        warn(ReadWarning, message, notes)
    log = whole.slice(part, process)
    for message in log.warnings():
        if message not in whole.warnings():
            warn(ReadWarning, message, notes)
    return log


def load(source: Any, reading: LogReading) -> Log:
    """Reads a `LogSource`, and leaves the warnings to the caller."""
    if is_a(source, "wf2powl", "EventLog"):
        return _as_read(source._log, reading)
    if isinstance(source, str | os.PathLike):
        return Log.open(os.fsdecode(source), reading)
    if isinstance(source, bytes | bytearray | memoryview):
        return Log.from_bytes(bytes(source), reading)
    if is_a(source, "polars", "LazyFrame"):
        source = source.collect()
    if is_frame(source):
        return _from_frame(source, reading)
    if not isinstance(source, Iterable) or hasattr(source, "read"):
        raise TypeError(
            "expected a path, bytes, a pandas or polars data frame, a pm4py log, or lists of "
            f"labels, not {type(source).__name__}"
        )
    if isinstance(source, Mapping) or is_a(source, "pandas", "Series"):
        pairs = list(cast("Mapping[Any, Any]", source).items())
        names, traces = [str(name) for name, _ in pairs], [trace for _, trace in pairs]
        return _from_traces(source, names, traces, reading)
    items = list(source)
    if items and all(isinstance(item, Mapping) for item in items):
        return _from_rows(items, reading)
    return _from_traces(source, _names(items, reading.case), items, reading)


def is_frame(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame") or is_a(value, "polars", "DataFrame")


def _as_read(log: Log, reading: LogReading) -> Log:
    given = [key for key, value in reading._asdict().items() if isinstance(value, str)]
    for keyword in given:
        # The stand-ins for pm4py say that they want the order of the source, which this is.
        if (keyword, getattr(reading, keyword)) not in [("lifecycle", "all"), ("time", "none")]:
            raise ValueError(f"{keyword} has no effect on a log that is read already")
    return log


def _from_frame(frame: Any, reading: LogReading) -> Log:
    is_pandas = is_a(frame, "pandas", "DataFrame")

    def batch(position: int, rows: slice, is_sample: bool) -> Batch:
        if is_pandas:
            return of_pandas(frame.iloc[rows, position], is_sample)
        return of_polars(frame.to_series(position)[rows], is_sample)

    return _from_table([str(name) for name in frame.columns], len(frame), batch, reading)


def _from_rows(rows: list[Mapping[Any, Any]], reading: LogReading) -> Log:
    """A list of dictionaries, or pm4py's `EventStream`."""
    keys = list(dict.fromkeys(chain.from_iterable(rows)))

    def batch(position: int, some: slice, _: bool) -> Batch:
        return of_values([row.get(keys[position]) for row in rows[some]])

    return _from_table([str(key) for key in keys], len(rows), batch, reading)


def _from_table(
    header: list[str], length: int, batch: Callable[[int, slice, bool], Batch], reading: LogReading
) -> Log:
    def column(position: int, is_sample: bool) -> Iterator[Batch]:
        stop = min(length, _SAMPLE_ROWS) if is_sample else length
        for at in range(0, stop, _BATCH_ROWS):
            yield batch(position, slice(at, min(at + _BATCH_ROWS, stop)), is_sample)

    return Log.from_table(header, length, column, reading)


def _names(traces: list[Any], key: str | None) -> list[str | None]:
    """What pm4py's traces are called. Plain lists have no names."""
    names = [getattr(trace, "attributes", {}).get(key or NAME) for trace in traces]
    if key is not None and names and all(name is None for name in names):
        raise ValueError(f"case: no trace has the attribute {key!r}")
    return [None if name is None else str(name) for name in names]


def _from_traces(
    source: object, names: Sequence[str | None], traces: list[Any], reading: LogReading
) -> Log:
    """Each event is a label, or a mapping of attributes as in pm4py."""
    events: list[Any] = []
    lengths = []
    for trace in traces:
        if isinstance(trace, str | bytes | Mapping) or not isinstance(trace, Iterable):
            raise TypeError(f"a trace is a list of labels or events, not {type(trace).__name__}")
        before = len(events)
        events.extend(trace)
        lengths.append(len(events) - before)
    kinds = set(map(type, events))
    for kind in kinds:
        if not issubclass(kind, str | Mapping):
            raise TypeError(f"an event is a str or a mapping, not {kind.__name__}")

    of_cases = [getattr(trace, "attributes", {}) for trace in traces]

    def column(key: str, is_of_cases: bool) -> list[Batch]:
        if is_of_cases:
            return [of_values(attributes.get(key) for attributes in of_cases)]
        if key == NAME and kinds == {str}:
            return [of_values(events)]
        label = key == NAME
        return [
            of_values((e if label else None) if isinstance(e, str) else e.get(key) for e in events)
        ]

    keys: tuple[list[str], list[str]] = [], []
    if reading.all_attributes or reading.attributes is not None:
        keys = _keys(of_cases), _keys(event for event in events if not isinstance(event, str))
    declared = getattr(source, "classifiers", {}).items()
    classifiers = [(str(name), [str(key) for key in parts]) for name, parts in declared]
    cases = list(zip(names, lengths, strict=True))
    return Log.from_traces(cases, classifiers, keys, column, reading)


def _keys(mappings: Iterable[Mapping[Any, Any]]) -> list[str]:
    keys = dict.fromkeys(chain.from_iterable(mappings))
    return [key for key in keys if isinstance(key, str) and key != NAME]
