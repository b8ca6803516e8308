from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeAlias, TypedDict, final, type_check_only

from ._alignment import MoveKind, Summary
from ._cells import Batch
from ._evidence import FaultKind
from ._plain import (
    Assurance,
    Cost,
    Drawing,
    ExtendedTable,
    Fallback,
    LogReading,
    Reading,
    Rows,
    Slicing,
    Table,
)

__all__ = [
    "MAX_CASES",
    "MAX_EVENTS",
    "MAX_GROWTH",
    "MAX_LOG_BYTES",
    "MAX_MEMORY",
    "MAX_STATES",
    "VERSION",
    "Log",
    "Process",
    "Report",
    "Slice",
]

VERSION: str
MAX_STATES: int
MAX_GROWTH: int
MAX_EVENTS: int
MAX_LOG_BYTES: int
MAX_CASES: int
MAX_MEMORY: int

# The kind, the elements and the message.
_Caveat: TypeAlias = tuple[str, list[str], str]

@type_check_only
class Fault(TypedDict):
    kind: FaultKind
    message: str
    witness: list[str]
    trace: list[str]
    places: list[str]
    transitions: list[str]

@type_check_only
class Region(TypedDict):
    transitions: list[str]
    activities: list[str]
    crossings: list[str]
    growth: int

@type_check_only
class Diagnosis(TypedDict):
    status: str
    message: str
    hint: str | None
    fault: Fault | None
    regions: list[Region]
    trace: list[str] | None

@type_check_only
class Verdict(TypedDict):
    status: Literal["sound", "unsound", "unsafe", "undecided"]
    message: str
    fault: Fault | None
    is_free_choice: bool
    is_separable: bool
    regions: list[Region]
    caveats: list[_Caveat]
    warnings: list[str]

@type_check_only
class Converting(TypedDict):
    fallback: str
    strategy: str
    preprocess: bool
    simplify: bool
    max_states: int
    max_growth: int

@type_check_only
class Conversion(TypedDict):
    fallback: Fallback | None
    announcement: str | None
    regions: list[Region]
    added_trace: list[str] | None
    verified: Assurance | None
    no_trace_lost: Assurance | None
    verification: str | None
    left_out: str | None
    complete_runs: bool
    caveats: list[_Caveat]

@type_check_only
class Checking(TypedDict):
    costs: list[Cost]
    prefix: bool
    method: str
    precision: bool
    max_states: int
    jobs: int
    is_converted: bool

@final
class Process:
    @staticmethod
    def open(path: str, reading: Reading) -> Process: ...
    @staticmethod
    def from_bytes(bytes: bytes, reading: Reading) -> Process: ...
    @staticmethod
    def from_table(table: Table, initial: list[int], last: list[int]) -> Process: ...
    @staticmethod
    def from_extended(table: ExtendedTable) -> Process: ...
    @staticmethod
    def from_rows(rows: Rows, caveats: list[_Caveat]) -> Process: ...
    def reread(self, reading: Reading) -> Process: ...
    @property
    def name(self) -> str: ...
    def warnings(self) -> list[str]: ...
    def convert(self, converting: Converting, verify: bool) -> tuple[Process, Conversion]: ...
    def resolve(self, max_states: int) -> tuple[list[_Caveat], list[str]]: ...
    def check(self, max_states: int) -> Verdict: ...
    def draw_verdict(self, max_states: int) -> str: ...
    def colour_diagram(self, max_states: int) -> str | None: ...
    def compare(
        self, other: Process, max_states: int
    ) -> tuple[tuple[list[str], Literal["a", "b"]] | None, int | None, str | None]: ...
    def accepts(self, trace: list[str], max_states: int) -> bool: ...
    def traces(
        self, start: int, stop: int, max_states: int
    ) -> tuple[list[list[str]], Exception | None]: ...
    def outline(self) -> str: ...
    def table(self) -> tuple[Table, int, int]: ...
    def rows(self) -> Rows: ...
    def summary(self) -> tuple[int, int, int, bool, bool]: ...
    def write(self, format: str, flatten: bool) -> bytes: ...
    def save(self, path: str, format: str | None, flatten: bool) -> None: ...

@final
class Slice:
    @staticmethod
    def of(slicing: Slicing) -> Slice: ...
    def keys(self) -> list[str]: ...

@final
class Log:
    @staticmethod
    def open(path: str, reading: LogReading) -> Log: ...
    @staticmethod
    def from_bytes(bytes: bytes, reading: LogReading) -> Log: ...
    @staticmethod
    def from_table(
        header: list[str],
        length: int,
        column: Callable[[int, bool], Iterable[Batch]],
        reading: LogReading,
    ) -> Log: ...
    @staticmethod
    def from_traces(
        cases: list[tuple[str | None, int]],
        classifiers: list[tuple[str, list[str]]],
        keys: tuple[list[str], list[str]],
        column: Callable[[str, bool], Iterable[Batch]],
        reading: LogReading,
    ) -> Log: ...
    @staticmethod
    def from_plain(plain: tuple[Any, ...]) -> Log: ...
    def slice(self, slice: Slice, process: Process | None) -> Log: ...
    def overview(self) -> str: ...
    def text(self) -> str: ...
    def save(self, path: str) -> list[str]: ...
    def plain(self) -> tuple[Any, ...]: ...
    def cases(self) -> tuple[list[str], list[int]]: ...
    def warnings(self) -> list[str]: ...

@final
class Report:
    @staticmethod
    def check(process: Process, log: Log, checking: Checking) -> Report: ...
    @staticmethod
    def restored(model: Process, log: Log, checking: Checking, stored: str) -> Report: ...
    def stored(self) -> str | None: ...
    def is_on_token_game(self) -> bool: ...
    def unfinished(self) -> list[bool | None]: ...
    @staticmethod
    def open_costs(path: str) -> list[Cost]: ...
    def summary(self) -> Summary: ...
    def title(self) -> str: ...
    def caveats(self) -> list[_Caveat]: ...
    def unmatched_labels(self) -> tuple[list[str], list[str]]: ...
    def suggest_labels(self, path: str | None) -> list[tuple[str, str | None]]: ...
    def figures(self) -> str: ...
    def draw(self, format: str, drawing: Drawing) -> str: ...
    def save(self, path: str, drawing: Drawing) -> None: ...
    def text(self) -> str: ...
    def deviations(self) -> list[tuple[MoveKind, str, int, int]]: ...
    def alignments(
        self,
    ) -> tuple[
        list[tuple[MoveKind, str, str | None]], list[tuple[int, int, float, list[int]] | None]
    ]: ...
    def warnings(self) -> list[str]: ...
    def log(self) -> Log: ...
    def model(self) -> Process: ...
