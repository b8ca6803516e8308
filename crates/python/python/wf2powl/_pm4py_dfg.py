"""pm4py's directly-follows graphs, each of which is a choice graph."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ._errors import InvalidInputError
from ._native import Process
from ._rows import Edge, composite, leaf, to_process


def is_graph(value: object) -> bool:
    return isinstance(value, Mapping) and all(isinstance(k, tuple) and len(k) == 2 for k in value)


def read(graph: Mapping[Any, Any], starts: Any, ends: Any) -> tuple[Process, list[str]]:
    """The process of the paths from a start to an end activity, and the warnings about it."""
    if any(isinstance(it, str) or not isinstance(it, Collection) for it in (starts, ends)):
        raise TypeError("a directly-follows graph needs its start and its end activities")
    used = _reached(starts, graph) & _reached(ends, ((v, u) for u, v in graph))
    if not used:
        raise InvalidInputError("the graph has no path from a start activity to an end activity")
    notes: list[str] = []
    if unused := {*starts, *ends, *(label for edge in graph for label in edge)} - used:
        names = ", ".join(sorted(map(repr, unused)))
        notes.append(f"on no path from a start to an end activity, so not in the model: {names}")
    at = {label: position for position, label in enumerate(sorted(used, key=str))}
    edges: list[Edge] = [(at[u], at[v]) for u, v in graph if u in at and v in at]
    edges += [(None, at[label]) for label in starts if label in at]
    edges += [(at[label], None) for label in ends if label in at]
    rows = [leaf(position, label, notes) for label, position in at.items()]
    return to_process([*rows, composite("choice_graph", list(at.values()), edges)]), notes


def _reached(sources: Iterable[Any], edges: Iterable[tuple[Any, Any]]) -> set[Any]:
    successors = defaultdict(list)
    for source, target in edges:
        successors[source].append(target)
    reached = set(sources)
    stack = list(reached)
    while stack:
        fresh = set(successors[stack.pop()]) - reached
        reached |= fresh
        stack += fresh
    return reached
