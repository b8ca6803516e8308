"""Models as objects of the `powl` package, in both directions. Reading needs no import."""

import json
import re
from collections.abc import Sequence
from math import inf
from typing import Any

from ._cells import is_a
from ._errors import InvalidInputError
from ._native import Process
from ._plain import Row
from ._rows import composite, leaf, to_process
from ._walk import bottom_up

_APPROXIMATION = "approximation, may allow more traces than the net"
_MARKS = re.compile(
    rf'(?:\A|\n)\[wf2powl: ({_APPROXIMATION})?(?:; )?(?:copy of ("(?:[^"\\]|\\.)*"))?\]\Z'
)


def read(model: Any) -> tuple[Process, list[str]]:
    """The process of a `TaggedPOWL`, and the warnings about it."""
    notes: list[str] = []
    nodes = enumerate(bottom_up(model, _children))
    rows = (_tagged(_row(at, node, below, notes), node) for at, (node, below) in nodes)
    return to_process(rows), notes


def _children(node: Any) -> Sequence[Any]:
    if is_a(node, "powl", "Activity"):
        return []
    if is_a(node, "powl", "PartialOrder") or is_a(node, "powl", "ChoiceGraph"):
        return list(node.children)
    raise InvalidInputError(f"a {type(node).__name__} in a POWL model is not supported")


def _row(position: int, node: Any, children: list[int], notes: list[str]) -> Row:
    if is_a(node, "powl", "Activity"):
        return leaf(position, node.label, notes)
    at = {id(child): position for position, child in enumerate(node.children)}
    # The start and the end of a choice graph are the only vertices that are no children.
    edges = [(at.get(id(u)), at.get(id(v))) for u, v in node.graph.edges]
    is_order = is_a(node, "powl", "PartialOrder")
    return composite("partial_order" if is_order else "choice_graph", children, edges)


def _tagged(row: Row, node: Any) -> Row:
    """With the node's frequency and attributes, and with the marks that `from_rows` writes."""
    least, most = node.min_freq, node.max_freq
    if least not in (0, 1) or most not in (1, None):
        raise InvalidInputError(
            f"a node has min_freq {least} and max_freq {most}; "
            "POWL 2.0 has only 0 or 1 for the first, and 1 or None for the second"
        )
    given = dict(node.attributes or {})
    if not row.children:
        own = {"resource": getattr(node, "organization", None), "role": getattr(node, "role", None)}
        given |= {key: value for key, value in own.items() if value is not None}
    is_copy = is_approximate = False
    if marks := _MARKS.search(description := str(given.get("description"))):
        given["description"] = description[: marks.start()] or None
        is_approximate, is_copy = bool(marks[1]), bool(marks[2])
        row = row._replace(origin=json.loads(marks[2])) if is_copy else row
    keys = ("name", "description", "resource", "role", "lifecycle")
    described: list[str | float | None] = [
        None if given.get(key) is None else str(given[key]) for key in keys
    ]
    cost = given.get("cost")
    described.append(cost if isinstance(cost, int | float) and 0 <= cost < inf else None)
    return row._replace(
        flags=(least == 0, most is None, is_copy, is_approximate),
        described=tuple(described) if any(it is not None for it in described) else None,
    )


def from_rows(rows: list[Row]) -> Any:
    """What `powl.read_powl_json` makes of the file, without its recursion."""
    from powl.objects.tagged_powl.activity import Activity
    from powl.objects.tagged_powl.choice_graph import ChoiceGraph
    from powl.objects.tagged_powl.partial_order import PartialOrder

    made: list[Any] = []
    for row in rows:
        skippable, repeatable, _, _ = row.flags
        least, most = 0 if skippable else 1, None if repeatable else 1
        attributes = _attributes(row)
        children = [made[child] for child in row.children]
        edges = [
            (children[u], children[v]) for u, v in row.edges if u is not None and v is not None
        ]
        if row.kind == "partial_order":
            node = PartialOrder(children, edges, min_freq=least, max_freq=most)
        elif row.kind == "choice_graph":
            node = ChoiceGraph(
                children,
                edges,
                start_nodes=[children[v] for u, v in row.edges if u is None and v is not None],
                end_nodes=[children[u] for u, v in row.edges if v is None and u is not None],
                min_freq=least,
                max_freq=most,
            )
        else:
            resource, role = attributes.get("resource"), attributes.get("role")
            node = Activity(row.label, resource, role, min_freq=least, max_freq=most)
        for key, value in attributes.items():
            node.set_attribute(key, value)
        made.append(node)
    return made[-1]


def _attributes(row: Row) -> dict[str, str | float]:
    """With the marks for copies and approximations in the description, as in a `.powl` file."""
    attributes = row.attributes()
    _, _, is_copy, is_approximate = row.flags
    marks = [_APPROXIMATION] if is_approximate else []
    if is_copy:
        marks.append(f"copy of {json.dumps(row.origin or '', ensure_ascii=False)}")
    if marks:
        own = f"{attributes['description']}\n" if "description" in attributes else ""
        attributes["description"] = f"{own}[wf2powl: {'; '.join(marks)}]"
    return attributes
