"""The result of a conformance check."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from dataclasses import fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._alignment import Case, Deviation, Move, Summary
from ._errors import out_of_budget
from ._evidence import Caveat
from ._model import MAX_SHOWN
from ._native import Log, Process, Report
from ._plain import Drawing, View, count, text

if TYPE_CHECKING:
    from ._native import Checking

# The layout of a pickle. A later release must go on reading the earlier ones.
_PICKLE_VERSION = 2


class Conformance:
    """How well a log conforms to a model, made by `conform`.

    It prints as a summary, and notebooks draw the log on the model.
    """

    summary: Summary
    """The counts and measures of the whole log."""
    deviations: list[Deviation]
    """Every activity that is inserted or skipped somewhere, in the most cases first."""
    warnings: list[str]
    """The message of each warning of the reading and of the check."""
    caveats: Sequence[Caveat] = ()
    """What its figures rest on, or leave out."""

    def __init__(self, report: Report, checking: Checking, warnings: list[str]) -> None:
        self._report, self._checking = report, checking
        self._model, self._log = report.model(), report.log()
        self._text, self._title = report.text(), report.title()
        self._moves, self._alignments = report.alignments()
        self._unfinished, self._is_on_game = report.unfinished(), report.is_on_token_game()
        self.summary = report.summary()
        self.deviations = [Deviation(*deviation) for deviation in report.deviations()]
        self.warnings = warnings
        self.caveats = [Caveat(*caveat) for caveat in report.caveats()]

    @property
    def fitness(self) -> float | None:
        """From 0 to 1, over the decided cases; `None` if there are none."""
        return self.summary["fitness"]

    @property
    def precision(self) -> float | None:
        """From 0 to 1; `None` if it was not asked for, or is undecided."""
        return self.summary["precision"]

    @property
    def cost(self) -> int:
        """The sum over the decided cases."""
        return self.summary["cost"]

    @property
    def fitting_cases(self) -> int:
        """How many cases have the cost 0."""
        return self.summary["fitting_cases"]

    @property
    def unfinished_cases(self) -> int:
        """How many cases fit the start of a complete run, but no whole one."""
        if "unfinished_cases" not in self.summary:
            # An earlier release pickled it, and did not count them.
            return self._report.summary()["unfinished_cases"]
        return self.summary["unfinished_cases"]

    @property
    def method(self) -> str:
        """What the log was aligned with: a POWL "model", or the token "game"."""
        return "game" if self._is_on_game else "model"

    @property
    def undecided_cases(self) -> int:
        """How many cases passed `max_states`."""
        return self.summary["undecided_cases"]

    @cached_property
    def cases(self) -> list[Case]:
        """A row for each case, in the log's order."""
        distinct = [Move(*move) for move in self._moves]
        rows: list[tuple[Any, ...]] = []
        for alignment, unfinished in zip(self._alignments, self._unfinished, strict=True):
            if alignment is None:
                rows.append((None,) * 6)
                continue
            cost, _, fitness, positions = alignment
            moves = tuple(map(distinct.__getitem__, positions))
            kinds = [move.kind for move in moves]
            rows.append(
                (cost, fitness, kinds.count("log"), kinds.count("model"), moves, unfinished)
            )
        return [
            Case(name, *rows[variant]) for name, variant in zip(*self._log.cases(), strict=True)
        ]

    def moves(self, case: str) -> tuple[Move, ...]:
        """The alignment of the case with this id.

        Raises:
            KeyError: No case has it, or several do.
            UndecidedError: The case passed `max_states`.
        """
        found = self._by_name.get(str(case), [])
        if len(found) != 1:
            raise KeyError(f"{len(found) or 'no'} cases have the id {str(case)!r}")
        if found[0].moves is None:
            raise out_of_budget(f"the state budget ran out for the case {case!r}")
        return found[0].moves

    def to_pandas(self) -> Any:
        """The cases without their moves, for pandas, which must be installed."""
        import pandas

        return pandas.DataFrame(self._columns())

    def to_polars(self) -> Any:
        """The cases without their moves, for polars, which must be installed."""
        import polars

        types = {"case": str, "cost": int, "fitness": float, "log_moves": int, "model_moves": int}
        return polars.DataFrame(self._columns(), schema=types | {"unfinished": bool})

    @cached_property
    def nodes(self) -> list[dict[str, Any]]:
        """The figures of each node of the model, as `wf2powl conform --json` gives them."""
        nodes: list[dict[str, Any]] = json.loads(self._report.figures())["nodes"]
        return nodes

    @property
    def unmatched_labels(self) -> dict[str, list[str]]:
        """The labels that only the "log" has, and those that only the "model" has."""
        return dict(zip(("log", "model"), self._report.unmatched_labels(), strict=True))

    def suggest_labels(self, path: str | os.PathLike[str] | None = None) -> dict[str, str | None]:
        """The likeliest name in the model, if any, for each label that only the log has.

        That is judged by their words alone. Check it, and then give it to `conform` as `labels`.
        With a path, it is also written there as CSV.
        """
        return dict(self._report.suggest_labels(None if path is None else os.fsdecode(path)))

    def to_svg(self, view: View | None = None) -> str:
        """One view of the log on the model: by default the deviations, if there are any."""
        return self._report.draw("svg", self._drawing(view, None))

    def to_html(self, view: View | None = None, *, variants: int | None = None) -> str:
        """An offline page with all views, and so many of the commonest and costliest variants."""
        return self._report.draw("html", self._drawing(view, variants))

    def save(
        self, path: str | os.PathLike[str], view: View | None = None, *, variants: int | None = None
    ) -> None:
        """Writes the page or the picture, as the name ends in .html or .svg."""
        self._report.save(os.fsdecode(path), self._drawing(view, variants))

    def _repr_svg_(self) -> str | None:
        node_count, *_ = self._model.summary()
        return self.to_svg() if node_count <= MAX_SHOWN else None

    def __str__(self) -> str:
        return self._text.removesuffix("\n")

    def __repr__(self) -> str:
        shown = ("cases", "fitting_cases", "fitness", "precision")
        figures = (f"{key}={value}" for key, value in self.summary.items() if key in shown)
        return f"<Conformance {', '.join(figures)}>"

    def __getstate__(self) -> tuple[Any, ...]:
        public = {
            key: getattr(self, key) for key in ("summary", "deviations", "warnings", "caveats")
        }
        inputs = self._model.rows(), self._log.plain(), self._checking
        results = self._text, self._title, self._moves, self._alignments
        # A token game is not pickled, so its alignments could not be found again.
        stored = self._report.stored() if self._is_on_game else None
        return _PICKLE_VERSION, inputs, results, public, (self._unfinished, stored)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] not in range(1, _PICKLE_VERSION + 1):
            raise ValueError("the result was pickled by a later release of wf2powl")
        _, (rows, log, checking), results, public, *later = state
        self._checking = {"prefix": False, **checking, "method": "model"}  # type: ignore[typeddict-item]
        self._text, self._title, self._moves, self._alignments = results
        # Version 1 did not tell which variants are unfinished.
        added: Any = later[0] if later else ([None] * len(self._alignments), None)
        self._unfinished, self._stored = added
        self._is_on_game = self._stored is not None
        vars(self).update(public)
        # The model carries all the caveats, so that the pictures have those of the log too.
        caveats = [(it.kind, it.elements, it.message) for it in self.caveats]
        self._model, self._log = Process.from_rows(rows, caveats), Log.from_plain(log)

    @cached_property
    def _report(self) -> Report:
        """Only figures and pictures need it, so after a pickle it is worked out again."""
        if self._stored is not None:
            return Report.restored(self._model, self._log, self._checking, self._stored)
        return Report.check(self._model, self._log, {**self._checking, "is_converted": True})

    @cached_property
    def _by_name(self) -> dict[str, list[Case]]:
        named: dict[str, list[Case]] = {}
        for case in self.cases:
            named.setdefault(case.case, []).append(case)
        return named

    def _drawing(self, view: str | None, variants: int | None) -> Drawing:
        return Drawing(
            None if view is None else text("view", view),
            None if variants is None else count("variants", variants),
            self._title,
        )

    def _columns(self) -> dict[str, list[Any]]:
        names = [field.name for field in fields(Case) if field.name != "moves"]
        return {name: [getattr(case, name) for case in self.cases] for name in names}
