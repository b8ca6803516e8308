"""Nets for the tests, and readings of their languages that share nothing with the package."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import Any

from pm4py.objects.petri_net import semantics
from pm4py.objects.petri_net.obj import Marking, PetriNet
from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to
from pm4py.objects.process_tree.obj import Operator, ProcessTree

ROOT = Path(__file__).parents[3]

SEPARABLE = [
    "order",
    "self-loop",
    "self-loop-in-parallel",
    "n-order-in-loop",
    "silent-cycle",
    "needs-preprocessing",
]
NOT_SEPARABLE = ["long-term-dependency", "two-exits", "loop-into-branch", "shared-join", "mutex"]
BROKEN = ["deadlock", "circular-wait", "half-fed-join", "unsafe", "leftover-token"]

Marked = tuple[PetriNet, Marking, Marking]


def case(name: str) -> Path:
    return ROOT / "testdata" / "cases" / f"{name}.pnml"


def build(*steps: tuple[str, str | None, str], initial: str = "i", final: str = "o") -> Marked:
    """A net of steps such as `("p q", "label", "r")`. Its transitions are t0, t1 and so on."""
    net = PetriNet("net")
    names = {name for inputs, _, outputs in steps for name in f"{inputs} {outputs}".split()}
    places = {name: PetriNet.Place(name) for name in names}
    net.places.update(places.values())
    for number, (inputs, label, outputs) in enumerate(steps):
        transition = PetriNet.Transition(f"t{number}", label)
        net.transitions.add(transition)
        for name in inputs.split():
            add_arc_from_to(places[name], transition, net)
        for name in outputs.split():
            add_arc_from_to(transition, places[name], net)
    first, last = (Marking({places[name]: 1 for name in m.split()}) for m in (initial, final))
    return net, first, last


def sequence(length: int) -> Marked:
    places = ["i", *(f"p{n}" for n in range(1, length)), "o"]
    return build(*((p, f"a{n}", q) for n, (p, q) in enumerate(pairwise(places))))


def nested(levels: int) -> Marked:
    """Each level is a choice between an activity and a parallel block that holds the next one."""
    steps: list[tuple[str, str | None, str]] = [(f"i{levels}", "core", f"o{levels}")]
    for n in range(levels):
        steps += [
            (f"i{n}", f"instead {n}", f"o{n}"),
            (f"i{n}", None, f"i{n + 1} p{n}"),
            (f"p{n}", f"beside {n}", f"q{n}"),
            (f"o{n + 1} q{n}", None, f"o{n}"),
        ]
    return build(*steps, initial="i0", final="o0")


def language(net: PetriNet, initial: Marking, final: Marking, longest: int = 7) -> set[tuple]:
    """The traces of at most `longest` labels, by pm4py's token game."""
    found, seen, stack = set(), set(), [(initial, ())]
    while stack:
        marking, trace = stack.pop()
        state = (frozenset(marking.items()), trace)
        if len(trace) > longest or state in seen:
            continue
        seen.add(state)
        if marking == final:
            found.add(trace)
        for t in semantics.enabled_transitions(net, marking):
            longer = trace if t.label is None else (*trace, t.label)
            stack.append((semantics.execute(t, net, marking), longer))
    assert found, "two empty languages would compare equal"
    return found


def powl_nodes(root: Any) -> Iterator[Any]:
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        stack.extend(getattr(node, "children", []))


def tree(operator: Operator | None, *children: ProcessTree | str | None) -> ProcessTree:
    """A child that is no tree is the label of a leaf."""
    node = ProcessTree(operator)
    for child in children:
        node.children.append(child if isinstance(child, ProcessTree) else ProcessTree(label=child))
        node.children[-1].parent = node
    return node


def random_tree(rng: Random, depth: int, operators: list[Operator]) -> ProcessTree:
    if depth == 0 or rng.random() < 0.1:
        return ProcessTree(label=rng.choice([*"abcde", None]))
    children = (random_tree(rng, depth - 1, operators) for _ in range(rng.choice([1, 2, 2, 3])))
    return tree(rng.choice(operators), *children)
