"""A model as a tree."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal, Protocol

from ._plain import Kind, Operator, Row

Vertex = int | Literal["start", "end"]


class _Rows(Protocol):
    """What a node needs of its `Model`."""

    @property
    def _rows(self) -> list[Row]: ...


class Node:
    """One node of a model, and through it its sub-model. Start from `Model.root`."""

    # Nodes hold no other nodes, so no depth is too great to pickle, compare or free them.
    __slots__ = ("_index", "_model")

    def __init__(self, model: _Rows, index: int) -> None:
        self._model, self._index = model, index

    @property
    def kind(self) -> Kind:
        """What it is. Only a hybrid model has a "net"."""
        return self._row.kind

    @property
    def operator(self) -> Operator | None:
        """The process tree operator that its edges amount to, if there is one."""
        return self._row.operator

    @property
    def label(self) -> str | None:
        """The label of an activity."""
        return self._row.label

    @property
    def origin(self) -> str | None:
        """The id of the transition or task that a leaf came from."""
        return self._row.origin

    @property
    def children(self) -> list[Node]:
        """Its sub-models; a leaf has none."""
        return [Node(self._model, index) for index in self._row.children]

    @property
    def edges(self) -> list[tuple[Vertex, Vertex]]:
        """Pairs of positions in `children`; a choice graph's also have "start" and "end"."""
        return [
            ("start" if source is None else source, "end" if target is None else target)
            for source, target in self._row.edges
        ]

    @property
    def arcs(self) -> list[tuple[list[int], list[int]]]:
        """In a "net", the numbers of the input and of the output places of each child."""
        transitions = self._row.net[2] if self._row.net else []
        return [(list(inputs), list(outputs)) for _, _, inputs, outputs in transitions]

    @property
    def is_skippable(self) -> bool:
        """Whether it may run zero times."""
        return self._row.flags[0]

    @property
    def is_repeatable(self) -> bool:
        """Whether it may run any number of times in a row."""
        return self._row.flags[1]

    @property
    def is_copy(self) -> bool:
        """Whether it is one of several leaves for the same transition."""
        return self._row.flags[2]

    @property
    def is_approximate(self) -> bool:
        """Whether it may allow more traces than the region that it stands for."""
        return self._row.flags[3]

    @property
    def attributes(self) -> dict[str, str | float]:
        """What a `.powl` file says about it, such as its "role" or "cost"."""
        return self._row.attributes()

    def walk(self) -> Iterator[Node]:
        """This node and all below it, each before its children, from left to right."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.children))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node):
            return NotImplemented
        return self._model is other._model and self._index == other._index

    def __hash__(self) -> int:
        return self._index

    def __repr__(self) -> str:
        row = self._row
        if row.children:
            return f"<Node {row.operator or row.kind} of {len(row.children)}>"
        return "<Node silent>" if row.label is None else f"<Node {row.label!r}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Node, (self._model, self._index)

    @property
    def _row(self) -> Row:
        return self._model._rows[self._index]
