"""pm4py's process trees. They go through the PTML reader, which knows every operator."""

from collections.abc import Sequence
from typing import Any

from ._cells import is_a
from ._errors import InvalidInputError
from ._generated import read_generated, without_location
from ._native import Process
from ._plain import Reading, Row
from ._rows import leaf, leaf_id, to_process
from ._walk import bottom_up

_TAGS = {
    "SEQUENCE": "sequence",
    "XOR": "xor",
    "PARALLEL": "and",
    "LOOP": "xorLoop",
    "OR": "or",
    "INTERLEAVING": "interleaved",
}
_THIRD_CHILD = (
    "the third child of a loop is read as a second way to redo it, as in pm4py's nets; "
    "ProM means an exit"
)


def is_tree(value: object) -> bool:
    return is_a(value, "pm4py", "ProcessTree") and not is_a(value, "pm4py", "POWL")


def leaves(tree: Any) -> dict[str, Any]:
    """The leaves, by the ids that `read` gives them."""
    nodes = enumerate(bottom_up(tree, _children))
    return {leaf_id(position): node for position, (node, below) in nodes if not below}


def read(tree: Any) -> tuple[Process, list[str]]:
    """The process, and the warnings about it."""
    notes: list[str] = []
    labels: dict[str | None, str | None] = {}
    elements: list[str] = []

    def add(tag: str, name: str, children: Sequence[str] = ()) -> str:
        elements.append(f'<{tag} id="{name}" name="{name}"/>')
        elements.extend(f'<parentsNode sourceId="{name}" targetId="{c}"/>' for c in children)
        return name

    for position, (node, below) in enumerate(bottom_up(tree, _children)):
        name, children = leaf_id(position), [leaf_id(child) for child in below]
        if not children:
            labels[name] = leaf(position, node.label, notes).label
            add("automaticTask" if node.label is None else "manualTask", name)
            continue
        if node.operator.name == "LOOP" and len(children) != 2:
            if len(children) == 3 and _THIRD_CHILD not in notes:
                notes.append(_THIRD_CHILD)
            redo = add("xor" if children[1:] else "automaticTask", f"{name}_redo", children[1:])
            children = [children[0], redo]
        add(_TAGS[node.operator.name], name, children)
    ptml = f'<processTree root="{name}">{"".join(elements)}</processTree>'
    shape = read_generated(ptml, Reading(None, None, None))
    # XML cannot hold every label, and its reader trims them. So they are put in afterwards.
    rows = map(Row._make, shape.rows()[1])
    process = to_process(row._replace(label=labels.get(row.label)) for row in rows)
    return process, notes + [without_location(message) for message in shape.warnings()]


def _children(node: Any) -> Sequence[Any]:
    if not is_tree(node):
        raise InvalidInputError(f"a process tree cannot hold a {type(node).__name__}")
    children = list(node.children)
    if node.operator is None:
        if children:
            raise InvalidInputError("a node of the process tree has children, but no operator")
    elif getattr(node.operator, "name", None) not in _TAGS:
        raise InvalidInputError(f"the operator {node.operator!r} of the tree is not supported")
    elif not children:
        raise InvalidInputError(f"the operator {node.operator!r} of the tree has no children")
    return children
