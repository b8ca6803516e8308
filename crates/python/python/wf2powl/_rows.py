"""The nodes of a model that is put together from the objects of another package."""

from collections.abc import Iterable

from ._native import Process
from ._plain import Kind, Row

Edge = tuple[int | None, int | None]

PLAIN = (False, False, False, False)


def leaf_id(position: int) -> str:
    """Such leaves have no ids of their own, so they go by their positions among all nodes."""
    return f"n{position}"


def leaf(position: int, label: object, notes: list[str]) -> Row:
    """It is silent if the label is `None`. As in a net, other labels are kept exactly."""
    note = "some labels are not strings; the model has their text"
    if not isinstance(label, str | None) and note not in notes:
        notes.append(note)
    if label is None:
        return Row("silent", None, None, leaf_id(position), PLAIN, [], [], None, None)
    return Row("activity", None, str(label), leaf_id(position), PLAIN, [], [], None, None)


def composite(kind: Kind, children: list[int], edges: Iterable[Edge]) -> Row:
    """The edges may come in any order."""
    ordered = sorted(edges, key=lambda edge: [-1 if end is None else end for end in edge])
    return Row(kind, None, None, None, PLAIN, children, ordered, None, None)


def to_process(rows: Iterable[Row]) -> Process:
    """Children come before their parents."""
    return Process.from_rows(([None] * 4, list(rows)), [])
