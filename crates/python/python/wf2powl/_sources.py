"""From whatever the user has to a process."""

import os
from collections.abc import Mapping
from typing import Any, Protocol

from . import _pm4py, _pm4py_bpmn, _pm4py_dfg, _pm4py_powl, _pm4py_tree, _powl
from ._cells import is_a
from ._errors import ApproximationWarning, ReadWarning, warn
from ._generated import without_location
from ._model import Model
from ._native import Process
from ._plain import Reading, text


class PetriNet(Protocol):
    """A net of pm4py."""

    @property
    def places(self) -> Any: ...
    @property
    def transitions(self) -> Any: ...
    @property
    def arcs(self) -> Any: ...


class ProcessTree(Protocol):
    """A process tree or a POWL model of pm4py."""

    @property
    def operator(self) -> Any: ...
    @property
    def children(self) -> Any: ...


class Diagram(Protocol):
    """A BPMN diagram of pm4py."""

    def get_nodes(self) -> Any: ...
    def get_flows(self) -> Any: ...


class TaggedPowl(Protocol):
    """A model of the `powl` package."""

    @property
    def min_freq(self) -> Any: ...
    @property
    def max_freq(self) -> Any: ...


# A directly-follows graph. Its start and end activities take the places of the markings.
Graph = Mapping[tuple[str, str], int]
Marking = Mapping[Any, int] | None
Source = (
    str
    | os.PathLike[str]
    | bytes
    | bytearray
    | memoryview
    | Model
    | PetriNet
    | Graph
    | tuple[PetriNet | Graph, Marking, Marking]
    | ProcessTree
    | Diagram
    | TaggedPowl
)

_APPROXIMATE = "the model is an approximation of the net that it was made from"


def read(source: object, reading: Reading, notes: list[str]) -> Process:
    """Reads a `Source`, and gives the reader's warnings."""
    for keyword in ("unnamed", "silent", "select"):
        if (value := getattr(reading, keyword)) is not None:
            text(keyword, value)
    text("messages", reading.messages)
    ignored: list[str] = []
    known: list[str] = []
    if isinstance(source, str | os.PathLike):
        process = Process.open(os.fsdecode(source), reading)
    elif isinstance(source, bytes | bytearray | memoryview):
        process = Process.from_bytes(bytes(source), reading)
    elif isinstance(source, Model):
        process = source._process.reread(reading)
        # Its conversion has warned of its caveats.
        known = source._process.warnings()
        if source.is_approximate:
            warn(ApproximationWarning, _APPROXIMATE, notes)
    elif is_a(source, "pm4py", "BPMN"):
        process, ignored = _pm4py_bpmn.read(source, reading)
        known = process.warnings()
        ignored += map(without_location, known)
    elif is_a(source, "powl", "TaggedPOWL"):
        process, ignored = _powl.read(source)
        *_, is_approximate = process.summary()
        if is_approximate:
            known = process.warnings()
            warn(ApproximationWarning, _APPROXIMATE, notes)
        process = process.reread(reading)
    else:
        process, ignored = _read_pm4py(source, reading.complete_runs)
        process = process.reread(reading)
    for message in ignored + [it for it in process.warnings() if it not in known]:
        warn(ReadWarning, message, notes)
    return process


def _read_pm4py(source: object, complete_runs: bool) -> tuple[Process, list[str]]:
    if _pm4py_tree.is_tree(source):
        return _pm4py_tree.read(source)
    if is_a(source, "pm4py", "POWL"):
        return _pm4py_powl.read(source)
    parts: Any = tuple(source) if isinstance(source, tuple | list) else (source, None, None)
    if len(parts) == 3 and _pm4py.is_net(parts[0]):
        return (_pm4py.read_extended if complete_runs else _pm4py.read)(*parts)
    if len(parts) == 3 and _pm4py_dfg.is_graph(parts[0]) and parts[1] is not None:
        return _pm4py_dfg.read(*parts)
    raise TypeError(
        "expected a path, bytes, a Model, a model of powl, or a pm4py net alone or with its "
        "initial and final marking, process tree, POWL model, BPMN diagram or "
        f"(dfg, starts, ends), not {type(source).__name__}"
    )


def with_markings(source: Source, initial: Marking, final: Marking) -> object:
    """Lets markings be passed as pm4py's own functions take them, after the net."""
    if initial is None and final is None:
        return source
    if not (_pm4py.is_net(source) or _pm4py_dfg.is_graph(source)):
        raise TypeError("only a pm4py net can be followed by markings")
    return source, initial, final
