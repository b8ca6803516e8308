"""The parts of a net that a verdict, an error or a caveat points to."""

from dataclasses import dataclass
from typing import Literal

FaultKind = Literal[
    "deadlock", "livelock", "second-token", "leftover-tokens", "dead-transition", "unbounded"
]


@dataclass(frozen=True)
class Caveat:
    """Something that an answer rests on, or leaves out."""

    kind: str
    """Such as "overlapping-instances". Later releases may add kinds."""
    elements: list[str]
    """The ids of the elements that it is about, if any."""
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Fault:
    """Why a net is not safe and sound. Nodes go by their ids, which pm4py calls names.

    For a diagram, places are its flows and nodes, and transitions are its nodes.
    """

    kind: FaultKind
    message: str
    witness: list[str]
    """The transitions to fire, from the initial marking, to reach the fault."""
    trace: list[str]
    """The labels of the visible ones among them."""
    places: list[str]
    """The places with the stuck, leftover or doubled tokens, or a dead transition's inputs."""
    transitions: list[str]
    """The transitions that wait, keep firing, add the second token or are dead."""

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Region:
    """A smallest part of a net that is not separable."""

    transitions: list[str]
    """The ids of its transitions."""
    activities: list[str]
    """The labels of the visible ones."""
    crossings: list[str]
    """The places where choice and concurrency cross, as messages name them."""
    growth: int
    """How many activities the exact fallback added for it."""
