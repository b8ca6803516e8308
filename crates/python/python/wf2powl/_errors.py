"""Exceptions and warnings."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from ._evidence import Fault, Region
from ._hints import entry, fitted, with_fitted_hint

if TYPE_CHECKING:
    from ._native import Diagnosis

MORE_STATES = "raise the budget with max_states=N"


# The evidence is kept in attributes, not in arguments, so that every subclass pickles as it is.
class Error(Exception):
    """Any refusal by this package. It prints as its message, then its hint."""

    status: str = "invalid"
    """The class of the error, as the command line's reports name it."""
    hint: str | None = None
    """The keyword that may get past it."""

    def __str__(self) -> str:
        message = super().__str__()
        return f"{message}\nhint: {self.hint}" if self.hint else message


class InvalidInputError(Error, ValueError):
    """The input is malformed, unsupported, not a workflow net, or past a limit."""


class UnsoundError(Error):
    """The net is not safe and sound; `status` is "unsound" or "unsafe"."""

    status = "unsound"
    fault: Fault

    @property
    def witness(self) -> list[str]:
        """The ids of the transitions to fire to reach the fault."""
        return self.fault.witness


class NotSeparableError(Error):
    """The net is safe and sound, but needs a fallback, and that is off."""

    status = "not-separable"
    regions: list[Region]


class NotExpressibleError(Error):
    """The model does not fit the format that was asked for."""

    status = "not-expressible"


class UndecidedError(Error):
    """A budget ran out before there was an answer, or instances that overlap could change it."""

    status = "undecided"


class VerificationError(Error):
    """The model and its input differ in `trace`. This is a bug: please report it."""

    status = "different"
    trace: list[str]


class InternalError(Error):
    """A bug of this package, never a fault of the input: please report it."""

    status = "internal"


class ConversionWarning(UserWarning):
    """Any warning of this package."""


class ReadWarning(ConversionWarning):
    """Something in the input was ignored or interpreted, and might matter."""


class FallbackWarning(ConversionWarning):
    """The net is not separable, so a fallback was used."""


class ApproximationWarning(ConversionWarning):
    """The model may have traces that its net has not."""


class LeftOutWarning(ConversionWarning):
    """Runs that cannot complete or in which instances overlap were left out, or activities."""


class SampledWarning(ConversionWarning):
    """The budget ran out, so a comparison rests on random traces and is no proof."""


class ConformanceWarning(ConversionWarning):
    """The figures of a check may mislead: labels do not match, or the budget ran out."""


def out_of_budget(message: str) -> UndecidedError:
    error = UndecidedError(message)
    # The method of a result has no budget of its own.
    error.hint = fitted(MORE_STATES) or "repeat the call that gave this result with more max_states"
    return error


def exception_for(diagnosis: Diagnosis) -> Error:
    """Called by the native module."""
    status, message = diagnosis["status"], diagnosis["message"]
    error: Error
    if diagnosis["fault"] is not None:
        error = UnsoundError(message)
        error.fault = Fault(**diagnosis["fault"])
    elif diagnosis["trace"] is not None:
        error = VerificationError(message)
        error.trace = diagnosis["trace"]
    elif status == NotSeparableError.status:
        error = NotSeparableError(message)
        error.regions = [Region(**region) for region in diagnosis["regions"]]
    else:
        plain = (InvalidInputError, NotExpressibleError, UndecidedError, InternalError)
        error = next((kind for kind in plain if kind.status == status), Error)(message)
    error.status, error.hint = status, fitted(diagnosis["hint"])
    return error


def warn(category: type[ConversionWarning], message: str, notes: list[str]) -> None:
    """Warns at the line that called this package, and keeps the message in `notes`."""
    message = with_fitted_hint(message)
    notes.append(message)
    _, depth = entry()
    warnings.warn(message, category, stacklevel=depth + 1)
