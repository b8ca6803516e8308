"""Converts workflow nets, BPMN and process trees to POWL 2.0 models with the same language.

`convert`, `check` and `equivalent` take a path, the bytes of a file, a `Model`, or a model of
pm4py or `powl`. `conform` checks an event log against any of those, and `read_log` shows, slices
and saves one.

`convert_from_workflow_net` stands in for the function of that name in the `powl` package, and
`conformance_diagnostics_alignments` and `fitness_alignments` for those in pm4py.
"""

from . import _native
from ._alignment import Case, Deviation, Move
from ._api import check, convert, convert_from_workflow_net, equivalent
from ._conform import conform
from ._conformance import Conformance
from ._errors import (
    ApproximationWarning,
    ConformanceWarning,
    ConversionWarning,
    Error,
    FallbackWarning,
    InternalError,
    InvalidInputError,
    LeftOutWarning,
    NotExpressibleError,
    NotSeparableError,
    ReadWarning,
    SampledWarning,
    UndecidedError,
    UnsoundError,
    VerificationError,
)
from ._event_log import EventLog, read_log
from ._evidence import Caveat, Fault, Region
from ._model import Model
from ._node import Node
from ._stand_ins import conformance_diagnostics_alignments, fitness_alignments
from ._verdicts import Comparison, Verdict

__version__: str = _native.VERSION

__all__ = [
    "ApproximationWarning",
    "Case",
    "Caveat",
    "Comparison",
    "Conformance",
    "ConformanceWarning",
    "ConversionWarning",
    "Deviation",
    "Error",
    "EventLog",
    "FallbackWarning",
    "Fault",
    "InternalError",
    "InvalidInputError",
    "LeftOutWarning",
    "Model",
    "Move",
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
    "conform",
    "conformance_diagnostics_alignments",
    "convert",
    "convert_from_workflow_net",
    "equivalent",
    "fitness_alignments",
    "read_log",
]

# Tracebacks and pickles then use the public names, which outlive the private modules.
for _name in __all__:
    globals()[_name].__module__ = __name__
