"""pm4py's nets, in both directions. Reading one needs no import, and changes nothing."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

from ._errors import InvalidInputError
from ._hints import fitted
from ._native import Process
from ._plain import ExtendedTable, Table, Transition

# The name that pm4py gives a net by the clock, which would differ on every run.
_TIMED_NAME = re.compile(r".*_\d{9,}(\.\d+)?")
_MAX_TOKENS = 2**32 - 1


def is_net(value: object) -> bool:
    return all(hasattr(value, name) for name in ("places", "transitions", "arcs"))


def read(net: Any, initial: Any, final: Any) -> tuple[Process, list[str]]:
    """The process, and the warnings about it. A marking may be None."""
    places = list(net.places)
    positions = {id(place): position for position, place in enumerate(places)}
    transitions: dict[int, Transition] = {
        id(t): (str(t.name), None if t.label is None else str(t.label), [], [])
        for t in net.transitions
    }
    # The arcs come in no fixed order, so the least refusal is the one to report.
    refusals = _add_arcs(net, positions, transitions)
    if refusals:
        raise _not_plain(min(refusals))
    table: Table = (
        _name(net),
        [(str(place.name), None) for place in places],
        list(transitions.values()),
    )
    markings = _marked(initial, "initial", positions), _marked(final, "final", positions)
    return Process.from_table(table, *markings), _ignored(net)


def read_extended(net: Any, initial: Any, final: Any) -> tuple[Process, list[str]]:
    """As `read`, for a net that may have weights, several tokens, inhibitor or reset arcs."""
    places = sorted(net.places, key=lambda place: str(place.name))
    transitions = sorted(net.transitions, key=lambda t: (str(t.name), str(t.label)))
    place_at = {id(place): position for position, place in enumerate(places)}
    transition_at = {id(t): position for position, t in enumerate(transitions)}
    fired = {id(arc) for t in transitions for arc in (*t.in_arcs, *t.out_arcs)}
    if fired != {id(arc) for arc in net.arcs}:
        raise InvalidInputError("the arcs of the net are not those of its transitions")
    arcs = []
    for arc in sorted(net.arcs, key=_describe):
        is_input = id(arc.source) in place_at
        place, t = (arc.source, arc.target) if is_input else (arc.target, arc.source)
        if id(place) not in place_at or id(t) not in transition_at:
            raise InvalidInputError(
                f"{_describe(arc)} does not join a place and a transition of the net"
            )
        kind = _special_kind(arc) or ("input" if is_input else "output")
        weight = _amount(arc.weight, f"the weight of {_describe(arc)}")
        arcs.append((kind, place_at[id(place)], transition_at[id(t)], weight))
    table = ExtendedTable(
        name=_name(net),
        places=[str(place.name) for place in places],
        transitions=[(str(t.name), None if t.label is None else str(t.label)) for t in transitions],
        arcs=arcs,
        initial=sorted((place_at[id(p)], n) for p, n in _tokens(initial, "initial", place_at)),
        last=sorted((place_at[id(p)], n) for p, n in _tokens(final, "final", place_at)),
    )
    return Process.from_extended(table), _ignored(net)


def _name(net: Any) -> str | None:
    name = str(net.name or "")
    return None if not name or _TIMED_NAME.fullmatch(name) else name


def _amount(value: Any, what: str) -> int:
    if not isinstance(value, Real) or not 0 <= float(value) <= _MAX_TOKENS or value % 1:
        raise InvalidInputError(f"{what} is {value!r}, which is no number of tokens")
    return int(float(value))


def _not_plain(message: str) -> InvalidInputError:
    error = InvalidInputError(message)
    if message.endswith(("supported", "at most 1")):
        error.hint = fitted("complete_runs=True converts the runs that complete")
    return error


def _add_arcs(net: Any, positions: dict[int, int], transitions: dict[int, Transition]) -> list[str]:
    """Fills in the transitions' places, and says what is wrong with any arc."""
    refusals = []
    # pm4py writes the arcs of the net, and fires those of the transitions.
    fired = {id(arc): arc for t in net.transitions for arc in (*t.in_arcs, *t.out_arcs)}
    for arc in net.arcs:
        source, target = id(arc.source), id(arc.target)
        is_fired = fired.pop(id(arc), None) is not None
        if source in positions and target in transitions:
            transitions[target][2].append(positions[source])
        elif source in transitions and target in positions:
            transitions[source][3].append(positions[target])
        else:
            refusals.append(f"{_describe(arc)} does not join a place and a transition of the net")
            continue
        if kind := _special_kind(arc):
            refusals.append(f"{_describe(arc)} is of type {kind}; only plain arcs are supported")
        elif arc.weight != 1:
            refusals.append(f"{_describe(arc)} has weight {arc.weight!r}; only 1 is supported")
        elif not is_fired:
            refusals.append(f"{_describe(arc)} is in the net's arcs, but not in its transition's")
    for arc in fired.values():
        refusals.append(f"{_describe(arc)} is in its transition's arcs, but not in the net's")
    return refusals


def _special_kind(arc: Any) -> str | None:
    """pm4py marks an inhibitor or a reset arc by its class, by a property, or by both."""
    kind = arc.properties.get("arctype")
    if kind not in (None, "normal", "stochastic_arc"):
        return str(kind)
    if type(arc).__name__ != "Arc":
        for base in type(arc).__mro__:
            if base.__name__ in ("InhibitorArc", "ResetArc"):
                return base.__name__.removesuffix("Arc").lower()
    return None


def _describe(arc: Any) -> str:
    return f"the arc from {str(arc.source.name)!r} to {str(arc.target.name)!r}"


def _marked(marking: Any, which: str, positions: dict[int, int]) -> list[int]:
    marked = []
    for place, tokens in _tokens(marking, which, positions):
        if tokens != 1:
            raise _not_plain(
                f"the {which} marking has {tokens} tokens in place {str(place.name)!r}; "
                "a safe net has at most 1"
            )
        marked.append(positions[id(place)])
    return marked


def _tokens(marking: Any, which: str, positions: dict[int, int]) -> list[tuple[Any, int]]:
    """The marked places, with their numbers of tokens."""
    if marking is None:
        return []
    if not isinstance(marking, Mapping):
        raise TypeError(f"the {which} marking must be a Marking, not {type(marking).__name__}")
    marked = []
    for place, tokens in marking.items():
        if tokens == 0:
            continue
        name = str(getattr(place, "name", place))
        if id(place) not in positions:
            raise InvalidInputError(f"the {which} marking has {name!r}, which is not in the net")
        marked.append((place, _amount(tokens, f"the {which} marking of {name!r}")))
    return marked


def _ignored(net: Any) -> list[str]:
    notes = []
    properties = [t.properties for t in net.transitions]
    if any(str(own.get("guard") or "").strip().lower() not in ("", "true") for own in properties):
        notes.append("data guards are ignored, so the model may allow more than the net")
    if any(not isinstance(t.label, str | None) for t in net.transitions):
        notes.append("some labels are not strings; the model has their text")
    return notes


def from_table(table: Table, source: int, sink: int) -> tuple[Any, Any, Any]:
    """A net with its markings. Each node has a name of its own, as pm4py's writers need."""
    from pm4py.objects.petri_net.obj import Marking, PetriNet
    from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to

    net_name, places, transitions = table
    net = PetriNet(net_name)
    wanted = [(t[0], "t") for t in transitions] + [(place[0], "p") for place in places]
    names = _unique(wanted)
    made = [PetriNet.Place(name) for name in names[len(transitions) :]]
    net.places.update(made)
    for name, (_, label, inputs, outputs) in zip(names, transitions, strict=False):
        transition = PetriNet.Transition(name, label)
        net.transitions.add(transition)
        for place in inputs:
            add_arc_from_to(made[place], transition, net)
        for place in outputs:
            add_arc_from_to(transition, made[place], net)
    return net, Marking({made[source]: 1}), Marking({made[sink]: 1})


def _unique(wanted: list[tuple[str, str]]) -> list[str]:
    """Keeps each first use of a name; the others, and empty ones, get a number after a stem."""
    taken = {name for name, _ in wanted}
    used, names, number = {""}, [], 0
    for name, stem in wanted:
        fresh = name
        while fresh in used or (fresh != name and fresh in taken):
            number += 1
            fresh = f"{name or stem}_{number}"
        used.add(fresh)
        names.append(fresh)
    return names
