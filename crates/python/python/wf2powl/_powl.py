"""Models as objects of the `powl` package."""

import json
from typing import Any

from ._plain import Row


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
    marks = ["approximation, may allow more traces than the net"] if is_approximate else []
    if is_copy:
        marks.append(f"copy of {json.dumps(row.origin or '', ensure_ascii=False)}")
    if marks:
        own = f"{attributes['description']}\n" if "description" in attributes else ""
        attributes["description"] = f"{own}[wf2powl: {'; '.join(marks)}]"
    return attributes
