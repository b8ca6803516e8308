"""A walk over the nested objects of other packages, at any depth."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ._errors import InvalidInputError

# An object with several parents is read once for each, which can multiply at every level.
_MAX_REPEATS = 1_000_000


def bottom_up(
    root: Any, children_of: Callable[[Any], Sequence[Any]]
) -> Iterator[tuple[Any, list[int]]]:
    """Each node after its children, with their positions in this order.

    Nodes go by their identity, since pm4py compares and hashes them by recursion.
    """
    stack: list[tuple[Any, Sequence[Any], list[int]]] = [(root, children_of(root), [])]
    on_path, seen = {id(root)}, {id(root)}
    position = repeats = 0
    while stack:
        node, children, done = stack[-1]
        if len(done) == len(children):
            yield node, done
            on_path.remove(id(stack.pop()[0]))
            if stack:
                stack[-1][2].append(position)
            position += 1
            continue
        child = children[len(done)]
        if id(child) in on_path:
            raise InvalidInputError("a node of the model is its own descendant")
        repeats += id(child) in seen
        if repeats > _MAX_REPEATS:
            raise InvalidInputError(f"the model repeats shared nodes over {_MAX_REPEATS} times")
        on_path.add(id(child))
        seen.add(id(child))
        stack.append((child, children_of(child), []))
