"""The answers of `check` and `equivalent`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ._errors import NotExpressibleError, out_of_budget
from ._evidence import Caveat, Fault, Region

_PICKLED = "a verdict leaves its net behind when pickled; check it again"


@dataclass(frozen=True)
class Verdict:
    """True if the net is safe and sound. If that is undecided, `bool` raises `UndecidedError`."""

    status: Literal["sound", "unsound", "unsafe", "undecided"]
    message: str
    fault: Fault | None
    is_free_choice: bool
    is_separable: bool
    """Whether it converts without a fallback."""
    regions: list[Region]
    """Where choice and concurrency cross."""
    warnings: list[str]
    _draw: Callable[[], str] | None = field(repr=False, compare=False)
    _colour: Callable[[], str | None] | None = field(default=None, repr=False, compare=False)
    caveats: Sequence[Caveat] = field(default=(), compare=False)
    """What the verdict rests on."""

    @property
    def witness(self) -> list[str] | None:
        """The ids of the transitions to fire to reach the fault, if there is one."""
        return self.fault.witness if self.fault else None

    def to_svg(self) -> str:
        """The net or the diagram, with the fault and its run marked, or else the regions."""
        if self._draw is None:
            raise ValueError(_PICKLED)
        return self._draw()

    def to_bpmn(self) -> str:
        """A copy of the BPMN file, with the same marks as colours that bpmn-js shows."""
        if self._colour is None:
            raise ValueError(_PICKLED)
        if (copy := self._colour()) is None:
            raise NotExpressibleError("the source is not a BPMN file, so it has no coloured copy")
        return copy

    def __bool__(self) -> bool:
        _require_decided(self.status, self.message)
        return self.status == "sound"

    def __str__(self) -> str:
        return self.message

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_draw": None, "_colour": None}

    def _repr_svg_(self) -> str | None:
        return self._draw() if self._draw else None


@dataclass(frozen=True)
class Comparison:
    """True if equality is proved. If it is undecided, `bool` raises `UndecidedError`."""

    status: Literal["equal", "different", "undecided"]
    message: str
    trace: list[str] | None
    """A trace that only one of the two has."""
    accepted_by: Literal["a", "b"] | None
    """The one that has it."""
    warnings: list[str]
    caveats: Sequence[Caveat] = field(default=(), compare=False)
    """What the answer rests on: those of the first source, then those of the second."""

    def __bool__(self) -> bool:
        _require_decided(self.status, self.message)
        return self.status == "equal"

    def __str__(self) -> str:
        return self.message


def _require_decided(status: str, message: str) -> None:
    if status == "undecided":
        raise out_of_budget(message)
