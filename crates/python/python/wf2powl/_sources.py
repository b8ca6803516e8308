"""From whatever the user has to a process."""

import os
from collections.abc import Mapping
from typing import Any, Protocol

from . import _pm4py
from ._errors import ApproximationWarning, ReadWarning, warn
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


Marking = Mapping[Any, int] | None
Source = (
    str
    | os.PathLike[str]
    | bytes
    | bytearray
    | memoryview
    | Model
    | PetriNet
    | tuple[PetriNet, Marking, Marking]
)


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
            message = "the model is an approximation of the net that it was made from"
            warn(ApproximationWarning, message, notes)
    else:
        parts = tuple(source) if isinstance(source, tuple | list) else (source, None, None)
        if len(parts) != 3 or not _pm4py.is_net(parts[0]):
            raise TypeError(
                "expected a path, bytes, a Model, or a pm4py net alone or with its initial and "
                f"final marking, not {type(source).__name__}"
            )
        reader = _pm4py.read_extended if reading.complete_runs else _pm4py.read
        process, ignored = reader(*parts)
        process = process.reread(reading)
    for message in ignored + process.warnings():
        if message not in known:
            warn(ReadWarning, message, notes)
    return process


def with_markings(source: Source, initial: Marking, final: Marking) -> object:
    """Lets markings be passed as pm4py's own functions take them, after the net."""
    if initial is None and final is None:
        return source
    if not _pm4py.is_net(source):
        raise TypeError("only a pm4py net can be followed by markings")
    return source, initial, final
