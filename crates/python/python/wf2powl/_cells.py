"""The values of a column, for the native module. Times go as numbers, never as text."""

import datetime as dt
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

TimeType = Literal["local", "utc", "clock", "duration"]

_SECOND = 10**9
# The nanoseconds of each unit of NumPy and polars.
_UNITS = {
    "D": 86_400 * _SECOND,
    "h": 3600 * _SECOND,
    "m": 60 * _SECOND,
    "s": _SECOND,
    "ms": 10**6,
    "us": 1000,
    "ns": 1,
}
_EPOCH = dt.datetime(1970, 1, 1)


class Batch(NamedTuple):
    """Some rows of a column: whole numbers of a unit of time, or else any values."""

    time_type: TimeType | None
    unit: int
    values: Iterable[object]


def is_a(value: object, package: str, name: str) -> bool:
    """`isinstance`, for a class of a package that may not be installed."""
    classes = type(value).__mro__
    return any(c.__name__ == name and c.__module__.split(".")[0] == package for c in classes)


def of_values(values: Iterable[object]) -> Batch:
    return Batch(None, 0, values)


def of_pandas(series: Any, is_sample: bool) -> Batch:
    """A sample has the time on the wall, which shows whether a column holds only dates."""
    is_zoned = is_a(series.dtype, "pandas", "DatetimeTZDtype")
    if is_zoned:
        series = series.dt.tz_localize(None) if is_sample else series.dt.tz_convert(None)
    if is_a(series.dtype, "numpy", "dtype") and series.dtype.kind in "Mm":
        time_type, unit = _of_numpy(series.dtype)
        counts = series.to_numpy().astype("int64").tolist()
        return Batch("utc" if is_zoned else time_type, unit, counts)
    values = series.to_numpy(dtype=object, copy=True)
    values[series.isna().to_numpy()] = None
    return of_values(values)


def of_polars(series: Any, is_sample: bool) -> Batch:
    """As `of_pandas`."""
    dtype = series.dtype
    time_type: TimeType
    if is_a(dtype, "polars", "Datetime"):
        time_type, unit = "local" if dtype.time_zone is None else "utc", _UNITS[dtype.time_unit]
        series = series.dt.replace_time_zone(None) if is_sample else series
    elif is_a(dtype, "polars", "Date"):
        time_type, unit = "local", _UNITS["D"]
    elif is_a(dtype, "polars", "Time"):
        time_type, unit = "clock", _UNITS["ns"]
    elif is_a(dtype, "polars", "Duration"):
        time_type, unit = "duration", _UNITS[dtype.time_unit]
    else:
        return of_values([] if is_sample and dtype.is_nested() else series.to_list())
    return Batch(time_type, unit, series.to_physical().to_list())


def as_time(value: Any, is_sample: bool) -> tuple[TimeType, int | None] | None:
    """The type and the nanoseconds of a time; `None` for any other value."""
    if isinstance(value, dt.datetime):
        if type(value).__name__ == "NaTType":
            return "local", None
        offset = value.utcoffset()
        wall = _nanos(dt.datetime.combine(value.date(), value.time()) - _EPOCH)
        wall += getattr(value, "nanosecond", 0)
        return ("local", wall) if offset is None or is_sample else ("utc", wall - _nanos(offset))
    if isinstance(value, dt.date):
        return "local", _nanos(value - _EPOCH.date())
    if isinstance(value, dt.time):
        wall = _nanos(dt.datetime.combine(_EPOCH, value.replace(tzinfo=None)) - _EPOCH)
        return "clock", wall if is_sample else wall - _nanos(value.utcoffset() or dt.timedelta())
    if isinstance(value, dt.timedelta):
        return "duration", _nanos(value) + getattr(value, "nanoseconds", 0)
    if is_a(value, "numpy", "datetime64") or is_a(value, "numpy", "timedelta64"):
        if value != value:
            return "local", None
        if not any(value.dtype.name.endswith(f"[{unit}]") for unit in _UNITS):
            value = value.astype(f"{value.dtype.kind}8[us]")
        time_type, unit = _of_numpy(value.dtype)
        return time_type, int(value.astype("int64")) * unit
    return ("local", None) if is_a(value, "pandas", "NAType") else None


def _of_numpy(dtype: Any) -> tuple[TimeType, int]:
    unit = dtype.name.removesuffix("]").partition("[")[2]
    return "local" if dtype.kind == "M" else "duration", _UNITS[unit]


def _nanos(length: dt.timedelta) -> int:
    return (length.days * 86_400 + length.seconds) * _SECOND + length.microseconds * 1000
