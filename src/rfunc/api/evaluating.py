"""`rfunc.evaluate` and `rfunc.coverage`."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rfunc.api.budgets import Budget, Number, Path, prepare
from rfunc.api.result import Result
from rfunc.propagation.results import Progress
from rfunc.report.of_budget import CoverageReport, EvaluationReport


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

    selected, request = prepare(budget, frequency)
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
    return Result(
        EvaluationReport(evaluation.evaluate(selected, settings, jobs=jobs, progress=progress), request)
    )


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
    from rfunc.propagation.coverage.simulation import simulate

    selected, request = prepare(budget, frequency)
    chosen = "lpu1" if methods is None else methods
    outcome = simulate(
        selected.simulated or selected,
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
    return Result(CoverageReport(outcome, request))
