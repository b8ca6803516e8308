"""A POWL 2.0 model, and how it came about."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _pm4py, _powl
from ._errors import NotExpressibleError
from ._evidence import Caveat, Region
from ._native import MAX_STATES, Process
from ._node import Node
from ._plain import Assurance, Fallback, Format, Row, count

if TYPE_CHECKING:
    from ._native import Conversion

# The layout of `Rows` in a pickle. A later release must go on reading the earlier ones.
_PICKLE_VERSION = 1
# A notebook shows a model with more nodes as one line, since the picture would stall the browser.
MAX_SHOWN = 5_000


class Model:
    """A POWL 2.0 model, made by `convert`. It prints as an outline, and notebooks draw it.

    Two models are equal if they write the same `.powl` file; `equivalent` compares languages.
    """

    fallback: Fallback | None
    """The fallback that was used, if one was needed."""
    regions: list[Region]
    """The regions that it was used on."""
    added_trace: list[str] | None
    """A trace that an approximation has and the net has not, if one was found."""
    verified: Assurance | None
    """With `verify=True`, how sure it is that the model has exactly the input's traces."""
    no_trace_lost: Assurance | None
    """With `verify=True`, how sure it is that the model has at least the input's traces."""
    complete_runs: bool = False
    """Whether runs that cannot complete were left out."""
    warnings: list[str]
    """The message of each warning of the conversion."""
    caveats: Sequence[Caveat] = ()
    """What it rests on, or leaves out. Its files and pictures say so too."""
    node_count: int
    activity_count: int
    depth: int
    is_hybrid: bool
    """Whether some node is a net, which plain POWL 2.0 does not allow."""
    is_approximate: bool
    """Whether it may have more traces than the net that it was made from."""

    def __init__(
        self, process: Process, conversion: Conversion, warnings: list[str], flattens: bool
    ) -> None:
        self._process, self._flattens = process, flattens
        self.fallback, self.added_trace = conversion["fallback"], conversion["added_trace"]
        self.regions = [Region(**region) for region in conversion["regions"]]
        self.verified, self.no_trace_lost = conversion["verified"], conversion["no_trace_lost"]
        self.complete_runs = conversion["complete_runs"]
        self.warnings = warnings
        self.caveats = [Caveat(*caveat) for caveat in conversion["caveats"]]
        summary = process.summary()
        self.node_count, self.activity_count, self.depth = summary[:3]
        self.is_hybrid, self.is_approximate = summary[3:]

    @property
    def root(self) -> Node:
        """The outermost node."""
        return Node(self, self.node_count - 1)

    def walk(self) -> Iterator[Node]:
        """All nodes, each before its children, from left to right."""
        return self.root.walk()

    def accepts(self, trace: Iterable[str], *, max_states: int = MAX_STATES) -> bool:
        """Whether some complete run has exactly these labels."""
        if isinstance(trace, str):
            raise TypeError("a trace is a list of labels, not a str")
        return self._process.accepts(list(trace), count("max_states", max_states))

    def traces(
        self, limit: int | None = None, *, max_states: int = MAX_STATES
    ) -> Iterator[list[str]]:
        """The traces, shortest first and each once. With a loop, there is no last one."""
        limit = sys.maxsize if limit is None else count("limit", limit)
        return self._traces(limit, count("max_states", max_states))

    def to_json(self) -> str:
        """The text of a `.powl` file."""
        return self.to_string("powl")

    def to_string(self, format: Format = "text") -> str:
        """The text of a file in any format."""
        return self._process.write(format, self._flattens).decode()

    def save(self, path: str | os.PathLike[str], format: Format | None = None) -> None:
        """Writes a file, whole or not at all; by default in the format of its extension."""
        self._process.save(os.fsdecode(path), format, self._flattens)

    def to_powl(self) -> Any:
        """The model as a `TaggedPOWL` of the `powl` package, which must be installed."""
        if self.is_hybrid:
            error = NotExpressibleError("a hybrid model holds a net, which `powl` cannot express")
            error.hint = 'convert it with fallback="exact" or fallback="approximate"'
            raise error
        return _powl.from_rows(self._rows)

    def to_petri_net(self) -> tuple[Any, Any, Any]:
        """A net with its initial and final marking, for pm4py, which must be installed."""
        (name, places, transitions), source, sink = self._process.table()
        name = (name or "process") + (" (approximation)" if self.is_approximate else "")
        return _pm4py.from_table((name, places, transitions), source, sink)

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, Model) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __str__(self) -> str:
        return self._process.outline().removesuffix("\n")

    def __repr__(self) -> str:
        marks = ", hybrid" * self.is_hybrid + ", approximate" * self.is_approximate
        return f"<Model activities={self.activity_count}, nodes={self.node_count}{marks}>"

    def __getstate__(self) -> tuple[Any, ...]:
        public = {key: value for key, value in vars(self).items() if not key.startswith("_")}
        return _PICKLE_VERSION, self._process.rows(), self._flattens, public

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != _PICKLE_VERSION:
            raise ValueError("the model was pickled by a later release of wf2powl")
        _, rows, self._flattens, public = state
        vars(self).update(public)
        caveats = [(it.kind, it.elements, it.message) for it in self.caveats]
        self._process = Process.from_rows(rows, caveats)

    def _repr_svg_(self) -> str | None:
        return self.to_string("svg") if self.node_count <= MAX_SHOWN else None

    @cached_property
    def _rows(self) -> list[Row]:
        return list(map(Row._make, self._process.rows()[1]))

    def _traces(self, limit: int, max_states: int) -> Iterator[list[str]]:
        # Each batch starts the search afresh; as they grow, that costs a constant factor.
        start = 0
        while start < limit:
            stop = min(limit, max(100, 4 * start))
            batch, error = self._process.traces(start, stop, max_states)
            yield from batch
            if error is not None:
                raise error
            if start + len(batch) < stop:
                return
            start = stop
