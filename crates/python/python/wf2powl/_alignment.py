"""The parts of the result of a conformance check."""

from dataclasses import dataclass, field
from typing import Literal, TypedDict

MoveKind = Literal["sync", "log", "model"]


class Summary(TypedDict):
    """The figures of a whole log, named as by `wf2powl conform --json`."""

    cases: int
    events: int
    activities: int
    variants: int
    fitting_cases: int
    unfinished_cases: int
    undecided_cases: int
    cost: int
    fitness: float | None
    precision: float | None


@dataclass(frozen=True)
class Move:
    """One step of an alignment. Silent steps are left out."""

    kind: MoveKind
    """"sync" if both sides take it, "log" if it was inserted, "model" if it was skipped."""
    activity: str
    element: str | None
    """The id of the transition or task in the model's source; `None` for a log move."""


@dataclass(frozen=True)
class Case:
    """A case and its optimal alignment. If that is undecided, all but `case` are `None`."""

    case: str
    cost: int | None
    fitness: float | None
    log_moves: int | None
    model_moves: int | None
    moves: tuple[Move, ...] | None = field(repr=False)
    unfinished: bool | None = field(default=None, compare=False)
    """Whether it fits the start of a complete run, but no whole one."""


@dataclass(frozen=True)
class Deviation:
    """An activity that is inserted ("log") or skipped ("model"), and how often."""

    kind: MoveKind
    activity: str
    cases: int
    moves: int
