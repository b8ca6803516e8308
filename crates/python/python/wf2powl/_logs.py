"""From whatever the user has to an event log. No package is imported, and nothing is changed."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, Protocol, cast

from ._errors import ReadWarning, warn
from ._native import Log
from ._plain import LogReading

NAME = "concept:name"

# How many rows serve to judge the columns by their content.
_SAMPLE_ROWS = 200
# A column is turned to Python values this many rows at a time, which bounds the memory.
_BATCH_ROWS = 1 << 16


class DataFrame(Protocol):
    """A data frame of pandas or polars."""

    @property
    def columns(self) -> Any: ...


LogSource = str | os.PathLike[str] | bytes | bytearray | memoryview | DataFrame | Iterable[Any]


def read_log(source: object, reading: LogReading, notes: list[str]) -> Log:
    """Reads a `LogSource`, and gives the reader's warnings."""
    log = load(source, reading)
    for message in log.warnings():
        warn(ReadWarning, message, notes)
    return log


def load(source: Any, reading: LogReading) -> Log:
    """Reads a `LogSource`, and leaves the warnings to the caller."""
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


def is_a(value: object, package: str, name: str) -> bool:
    """`isinstance`, for a class of a package that may not be installed."""
    classes = type(value).__mro__
    return any(c.__name__ == name and c.__module__.split(".")[0] == package for c in classes)


def is_frame(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame") or is_a(value, "polars", "DataFrame")


def _from_frame(frame: Any, reading: LogReading) -> Log:
    is_pandas = is_a(frame, "pandas", "DataFrame")

    def values(position: int, start: int, stop: int) -> list[object]:
        if is_pandas:
            return _pandas_values(frame.iloc[start:stop, position])
        return _polars_values(frame.to_series(position)[start:stop])

    return _from_table([str(name) for name in frame.columns], len(frame), values, reading)


def _pandas_values(series: Any) -> list[object]:
    if series.dtype.kind == "M":
        # NumPy spells times twenty times as fast as pandas, but knows only UTC.
        utc = series if series.dt.tz is None else series.dt.tz_convert(None)
        values = utc.to_numpy().astype(str).astype(object)
    else:
        values = series.to_numpy(dtype=object, copy=True)
    values[series.isna().to_numpy()] = None
    return list(values)


def _polars_values(series: Any) -> list[object]:
    if is_a(series.dtype, "polars", "Datetime"):
        series = series.cast(str)
    return list(series.to_list())


def _from_rows(rows: list[Mapping[Any, Any]], reading: LogReading) -> Log:
    """A list of dictionaries, or pm4py's `EventStream`."""
    keys = list(dict.fromkeys(chain.from_iterable(rows)))

    def values(position: int, start: int, stop: int) -> list[object]:
        return [row.get(keys[position]) for row in rows[start:stop]]

    return _from_table([str(key) for key in keys], len(rows), values, reading)


def _from_table(
    header: list[str],
    length: int,
    values: Callable[[int, int, int], list[object]],
    reading: LogReading,
) -> Log:
    def column(position: int) -> Iterator[object]:
        starts = range(0, length, _BATCH_ROWS)
        return chain.from_iterable(values(position, at, at + _BATCH_ROWS) for at in starts)

    heads = [values(position, 0, _SAMPLE_ROWS) for position in range(len(header))]
    sample = [["" if v is None else str(v) for v in row] for row in zip(*heads, strict=True)]
    return Log.from_table(header, sample, column, reading)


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

    def column(key: str) -> Iterable[object]:
        if key == NAME and kinds == {str}:
            return events
        return ((e if key == NAME else None) if isinstance(e, str) else e.get(key) for e in events)

    declared = getattr(source, "classifiers", {}).items()
    classifiers = [(str(name), [str(key) for key in keys]) for name, keys in declared]
    return Log.from_traces(list(zip(names, lengths, strict=True)), classifiers, column, reading)
