"""The plain values that pass to and from the native module."""

import sys
from typing import Any, Literal, NamedTuple

from ._native import MAX_CASES, MAX_MEMORY

Fallback = Literal["exact", "fail", "hybrid", "approximate"]
Strategy = Literal["regions", "paper"]
Unnamed = Literal["silent", "id"]
Messages = Literal["follow", "ignore"]
Format = Literal["text", "powl", "pnml", "bpmn", "ptml", "dot", "svg", "html"]
Assurance = Literal["proved", "sampled"]
Kind = Literal["activity", "silent", "partial_order", "choice_graph", "net"]
Operator = Literal["sequence", "parallel", "choice", "loop"]
Lifecycle = Literal["all", "complete"]
View = Literal["frequency", "deviations", "time"]

# A place's id and name.
Place = tuple[str, str | None]
# A transition's id and label, and the positions of its input and of its output places.
Transition = tuple[str, str | None, list[int], list[int]]
# A net's name and nodes.
Table = tuple[str | None, list[Place], list[Transition]]
# A model's metadata, and the fields of a `Row` for each node; children come before their parents.
Rows = tuple[list[str | None], list[tuple[Any, ...]]]
# An activity, with the cost of its log move and of its model move.
Cost = tuple[str, int, int]


class Reading(NamedTuple):
    unnamed: Unnamed | None
    silent: str | None
    select: str | None
    complete_runs: bool = False
    messages: Messages = "follow"
    events: bool = False


class ExtendedTable(NamedTuple):
    """A net with any arcs and markings. Nodes go by their positions."""

    name: str | None
    places: list[str]
    # The id and the label.
    transitions: list[tuple[str, str | None]]
    # "input", "output", "inhibitor" or "reset"; the place, the transition and the weight.
    arcs: list[tuple[str, int, int, int]]
    initial: list[tuple[int, int]]
    last: list[tuple[int, int]]


class LogReading(NamedTuple):
    lifecycle: str
    max_log_bytes: int
    max_events: int
    case: str | None = None
    activity: str | None = None
    time: str | None = None
    start: str | None = None
    time_format: str | None = None
    classifier: str | None = None
    encoding: str | None = None
    lifecycle_column: str | None = None
    sheet: str | None = None
    max_cases: int = MAX_CASES
    max_memory: int = MAX_MEMORY
    # The keys of the attributes to keep, unless all are.
    attributes: list[str] | None = None
    all_attributes: bool = False


class Slicing(NamedTuple):
    conditions: list[str]
    from_: str | None
    until: str | None
    with_: list[str]
    without: list[str]
    ends_with: list[str]
    labels: list[tuple[str, str]]
    labels_file: str | None
    ignore: str | None


class Drawing(NamedTuple):
    view: str | None
    variants: int | None
    title: str


class Row(NamedTuple):
    kind: Kind
    operator: Operator | None
    label: str | None
    origin: str | None
    # Skippable, repeatable, a copy, approximate.
    flags: tuple[bool, bool, bool, bool]
    children: list[int]
    # None is the start as a source, and the end as a target.
    edges: list[tuple[int | None, int | None]]
    described: tuple[str | float | None, ...] | None
    net: Table | None

    def attributes(self) -> dict[str, str | float]:
        if self.described is None:
            return {}
        keys = ("name", "description", "resource", "role", "lifecycle", "cost")
        pairs = zip(keys, self.described, strict=True)
        return {key: value for key, value in pairs if value is not None}


def text(keyword: str, value: str) -> str:
    """The value of a keyword that must be a string."""
    if not isinstance(value, str):
        raise TypeError(f"{keyword} must be a str, not {type(value).__name__}")
    return value


def count(keyword: str, value: int) -> int:
    """The value of a keyword that must be a natural number."""
    if not isinstance(value, int):
        raise TypeError(f"{keyword} must be an int, not {type(value).__name__}")
    if value < 0:
        raise ValueError(f"{keyword} must not be negative")
    return min(value, sys.maxsize)
