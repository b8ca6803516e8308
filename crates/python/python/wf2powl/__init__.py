"""Converts workflow nets, BPMN and process trees to POWL 2.0 models with the same language.

`convert`, `check` and `equivalent` take a path, the bytes of a file, a `Model` or a pm4py net.
`convert_from_workflow_net` stands in for the function of that name in the `powl` package.
"""

from . import _native
from ._api import check, convert, convert_from_workflow_net, equivalent
from ._errors import (
    ApproximationWarning,
    ConversionWarning,
    Error,
    FallbackWarning,
    InternalError,
    InvalidInputError,
    NotExpressibleError,
    NotSeparableError,
    ReadWarning,
    SampledWarning,
    UndecidedError,
    UnsoundError,
    VerificationError,
)
from ._evidence import Fault, Region
from ._model import Model
from ._node import Node
from ._verdicts import Comparison, Verdict

__version__: str = _native.VERSION

__all__ = [
    "ApproximationWarning",
    "Comparison",
    "ConversionWarning",
    "Error",
    "FallbackWarning",
    "Fault",
    "InternalError",
    "InvalidInputError",
    "Model",
    "Node",
    "NotExpressibleError",
    "NotSeparableError",
    "ReadWarning",
    "Region",
    "SampledWarning",
    "UndecidedError",
    "UnsoundError",
    "Verdict",
    "VerificationError",
    "check",
    "convert",
    "convert_from_workflow_net",
    "equivalent",
]

# Tracebacks and pickles then use the public names, which outlive the private modules.
for _name in __all__:
    globals()[_name].__module__ = __name__
