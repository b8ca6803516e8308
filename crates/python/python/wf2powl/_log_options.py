"""The keywords for reading and slicing a log, which `read_log` and `conform` share."""

import datetime as dt
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._native import Slice
from ._plain import LogReading, Slicing, count, text

Where = str | Iterable[str] | Mapping[str, object]
Date = str | dt.date
Activities = str | Iterable[str]
Labels = str | os.PathLike[str] | Mapping[str, str | None]

_NAMES = (
    "case",
    "activity",
    "time",
    "start",
    "time_format",
    "classifier",
    "encoding",
    "lifecycle_column",
    "sheet",
)
_LIMITS = ("max_log_bytes", "max_events", "max_cases", "max_memory")


def log_options(given: Mapping[str, Any]) -> tuple[LogReading, Slice]:
    """Checks those keywords among the arguments of a call."""
    labels = given["labels"]
    is_file = isinstance(labels, str | os.PathLike)
    slicing = Slicing(
        conditions=_conditions(given["where"]),
        from_=_date("from_", given["from_"]),
        until=_date("until", given["until"]),
        with_=texts("with_", given["with_"]),
        without=texts("without", given["without"]),
        ends_with=texts("ends_with", given["ends_with"]),
        labels=[] if is_file else _names(labels),
        labels_file=os.fsdecode(labels) if is_file else None,
        ignore=None if given["ignore"] is None else text("ignore", given["ignore"]),
    )
    part = Slice.of(slicing)
    settings: dict[str, Any] = {key: count(key, given[key]) for key in _LIMITS}
    settings |= {key: text(key, given[key]) for key in _NAMES if given[key] is not None}
    lifecycle = text("lifecycle", given["lifecycle"])
    return LogReading(lifecycle, attributes=part.keys() or None, **settings), part


def texts(keyword: str, value: Activities | None) -> list[str]:
    """The value of a keyword that is a string, or several."""
    if value is None:
        return []
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [text(keyword, value)]
    return [text(f"each of {keyword}", item) for item in value]


def _conditions(where: Where | None) -> list[str]:
    if isinstance(where, Mapping):
        return [f"{key}={value}" for key, value in where.items()]
    return texts("where", where)


def _date(keyword: str, value: Date | None) -> str | None:
    if isinstance(value, dt.date):
        return value.isoformat()
    return None if value is None else text(keyword, value)


def _names(labels: object) -> list[tuple[str, str]]:
    if labels is None:
        return []
    if not isinstance(labels, Mapping):
        raise TypeError(f"labels must be a mapping or a path, not {type(labels).__name__}")
    pairs = ((label, name) for label, name in labels.items() if name not in (None, ""))
    return [(text("a key of labels", label), text("a name in labels", n)) for label, n in pairs]
