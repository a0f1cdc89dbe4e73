"""The public Python API. The command line is built on it."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from rfunc.budget import load as loading
from rfunc.budget import resolved, selection
from rfunc.propagation.results import Coverage, Evaluation, Progress
from rfunc.report import export, tables, terminal, verdicts
from rfunc.report.contents import contents
from rfunc.report.provenance import provenance

Path = str | os.PathLike[str]
Number = float | str  # a number, or its text as on the command line


@dataclass(frozen=True, repr=False)
class Budget(resolved.Budget):
    """A budget with its files read. It remembers what `load` replaced in it, for the provenance."""

    changes: dict[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<rfunc.Budget {self.name!r}>"


class Result:
    """What `evaluate` and `coverage` return: tidy tables, and the reports made from them."""

    def __init__(self, outcome: Evaluation | Coverage, request: Mapping[str, Any]):
        self._outcome = outcome
        self.warnings: list[str] = list(outcome.warnings)
        self.provenance: dict[str, Any] = provenance(outcome, request)

    def __repr__(self) -> str:
        return f"<rfunc.Result of {self._outcome.budget.name!r} by {', '.join(self._outcome.methods)}>"

    def __str__(self) -> str:
        return self.to_text()

    @property
    def objections(self) -> list[str]:
        """Why `--strict` would exit with 1; empty when it would not."""
        return verdicts.objections(self._outcome)

    @cached_property
    def tables(self) -> dict[str, list[dict[str, Any]]]:
        """Every table, by name."""
        return {name: self.table(name) for name in tables.names(self._outcome)}

    def table(self, name: str | None = None) -> list[dict[str, Any]]:
        """One dictionary for each row; None is "does not apply". The default is the main table."""
        return export.rows(tables.build(self._outcome, name, matrices=True))

    def columns(self, name: str | None = None) -> dict[str, np.ndarray]:
        """A table as one array for each column, which is far quicker for a long sweep."""
        return tables.build(self._outcome, name)

    def why_empty(self, name: str | None = None) -> str:
        """Why this table has no rows, or "" when it has some."""
        return tables.why_empty(self._outcome, name)

    def to_csv(self, table: str | None = None) -> str:
        return export.to_csv(self.columns(table))

    def to_json(self) -> str:
        built = (
            (name, tables.build(self._outcome, name, matrices=True)) for name in tables.names(self._outcome)
        )
        return export.to_json(built, self.warnings, self.provenance)

    def to_text(
        self, *, width: int = 100, encoding: str = "utf-8", color: bool = False, warnings: bool = True
    ) -> str:
        """The terminal report, in only those characters that `encoding` has."""
        parts = contents(self._outcome, self.provenance, warnings)
        return terminal.render(parts, width=width, encoding=encoding, color=color)

    def to_html(self) -> str:
        """One self-contained page. It needs the `report` extra."""
        from rfunc.report import html

        return html.render(self._outcome, self.provenance)


def load(
    path: Path, *, files: Mapping[str, Path] | None = None, overrides: Mapping[str, object] | None = None
) -> Budget:
    """Read a budget and its files; "-" is standard input.

    `files` replaces the paths of entries, as `--file` does: `{"dut": "today/*.s1p"}`.
    `overrides` replaces values, as `--set` does: `{"inputs.Gamma_D.u": 0.004}`.
    """
    paths = {name: os.fspath(value) for name, value in (files or {}).items()}
    budget = loading.load(path, files=paths, overrides=overrides)
    parts = {part.name: getattr(budget, part.name) for part in fields(budget)}
    return Budget(**parts, changes={"file": paths, "set": dict(overrides or {})})


def evaluate(
    budget: Budget | Path,
    *,
    methods: str | Sequence[str] | None = None,
    trials: Number | None = None,
    max_trials: Number | None = None,
    seed: Number | None = None,
    interval: str | None = None,
    digits: Number | None = None,
    p: Number | None = None,
    k: Number | None = None,
    type_a: str | None = None,
    frequency: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Evaluate a budget. A setting that is left as None keeps the budget's own value.

    `frequency` selects points of the sweep: "18GHz", "1GHz:18GHz", or a list of these.
    `progress` is called with what is being done and the fraction of it that is complete.
    """
    from rfunc.propagation import evaluation

    selected, request = _prepare(budget, frequency)
    settings = selected.settings.override(
        methods=methods,
        trials=trials,
        max_trials=max_trials,
        seed=seed,
        interval=interval,
        digits=digits,
        p=p,
        k=k,
        type_a=type_a,
    )
    return Result(evaluation.evaluate(selected, settings, jobs=jobs, progress=progress), request)


def coverage(
    budget: Budget | Path,
    *,
    methods: str | Sequence[str] | None = None,
    experiments: int | str | None = None,
    trials: int | str | None = None,
    dof: Number = "effective",
    ignore_correlation: bool = False,
    seed: Number | None = None,
    interval: str | None = None,
    digits: Number | None = None,
    p: Number | None = None,
    k: Number | None = None,
    type_a: str | None = None,
    frequency: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    announce: Callable[[str], None] | None = None,
) -> Result:
    """Simulate experiments, and count how often each method's interval holds the true value.

    The method is lpu1 unless `methods` says otherwise, and `trials` are those of each experiment.
    `announce` is called at the start with a sentence when the simulation will take long.
    """
    from rfunc.propagation.coverage import simulate

    selected, request = _prepare(budget, frequency)
    chosen = "lpu1" if methods is None else methods
    outcome = simulate(
        selected,
        selected.settings.override(
            methods=chosen, seed=seed, interval=interval, digits=digits, p=p, k=k, type_a=type_a
        ),
        experiments=experiments,
        trials=trials,
        dof=dof,
        ignore_correlation=ignore_correlation,
        jobs=jobs,
        progress=progress,
        announce=announce,
    )
    return Result(outcome, request)


def _prepare(
    source: resolved.Budget | Path, frequency: str | Sequence[str] | None
) -> tuple[resolved.Budget, dict[str, Any]]:
    """The budget at the chosen frequencies, and how it differs from its file."""
    budget = source if isinstance(source, resolved.Budget) else load(source)
    wanted = [] if frequency is None else [str(item) for item in np.atleast_1d(frequency)]
    changes = budget.changes if isinstance(budget, Budget) else {}
    request = {"file": {}, "set": {}, **changes, "frequency": wanted}
    return selection.select(budget, wanted) if wanted else budget, request
