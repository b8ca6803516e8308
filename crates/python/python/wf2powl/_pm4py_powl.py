"""pm4py's POWL 1.0 models: partial orders, choices and loops."""

from collections.abc import Sequence
from typing import Any

from ._cells import is_a
from ._errors import InvalidInputError
from ._native import Process
from ._plain import Row
from ._rows import Edge, composite, leaf, to_process
from ._walk import bottom_up


def read(model: Any) -> tuple[Process, list[str]]:
    """The process, and the warnings about it."""
    notes: list[str] = []
    nodes = enumerate(bottom_up(model, _children))
    return to_process(_row(at, node, below, notes) for at, (node, below) in nodes), notes


def _children(node: Any) -> Sequence[Any]:
    if is_a(node, "pm4py", "POWL"):
        if is_a(node, "pm4py", "Transition"):
            return []
        if is_a(node, "pm4py", "StrictPartialOrder"):
            return list(node.order.nodes)
        if is_a(node, "pm4py", "OperatorPOWL"):
            return list(node.children)
    raise InvalidInputError(f"a {type(node).__name__} in a POWL model is not supported")


def _row(position: int, node: Any, children: list[int], notes: list[str]) -> Row:
    if is_a(node, "pm4py", "FrequentTransition"):
        # Its label is a caption, which has the frequency too.
        flags = bool(node.skippable), bool(node.selfloop), False, False
        return leaf(position, node.activity, notes)._replace(flags=flags)
    if is_a(node, "pm4py", "Transition"):
        return leaf(position, node.label, notes)
    positions = range(len(children))
    edges: list[Edge]
    if is_a(node, "pm4py", "StrictPartialOrder"):
        edges = [(u, v) for u in positions for v in positions if node.order.is_edge_id(u, v)]
        return composite("partial_order", children, edges)
    operator = getattr(node.operator, "name", None)
    if operator == "XOR" and children:
        edges = [edge for child in positions for edge in ((None, child), (child, None))]
    elif operator == "LOOP" and len(children) == 2:
        edges = [(None, 0), (0, 1), (1, 0), (0, None)]
    else:
        raise InvalidInputError(
            f"POWL has no operator {node.operator!r} with {len(children)} children"
        )
    return composite("choice_graph", children, edges)
