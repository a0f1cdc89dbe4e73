"""Running the methods that the settings ask for."""

from __future__ import annotations

from functools import partial
from pkgutil import resolve_name

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.methods import METHODS
from rfunc.propagation.conformity import judge
from rfunc.propagation.results import Evaluation, MethodResult, Progress, Validation
from rfunc.propagation.round_off import RoundOff, clear
from rfunc.propagation.run import Run
from rfunc.propagation.validation import validate
from rfunc.propagation.workers import Workers


def evaluate(
    budget: Budget, settings: Settings, *, jobs: int | None = None, progress: Progress | None = None
) -> Evaluation:
    report = progress or (lambda name, fraction: None)
    results: dict[str, MethodResult] = {}
    validation: dict[str, Validation] = {}
    with Workers(jobs) as workers, np.errstate(all="ignore"):
        run = Run(budget, settings, workers)
        round_off = run.once(RoundOff.of)
        for name in settings.methods:
            method = METHODS[name]
            result = results[name] = resolve_name(method.function)(run, method, partial(report, name))
            clear(result, budget, round_off, trials=not method.order)
            result.conformity = judge(budget, result, round_off)
        if "mcm" in results:
            validation = {
                name: _validated(run, result, results["mcm"])
                for name, result in results.items()
                if name != "mcm"
            }
    notices = [*budget.notices, *(notice for result in results.values() for notice in result.notices)]
    return Evaluation(budget, settings, results, validation, notices)


def _validated(run: Run, lpu: MethodResult, monte_carlo: MethodResult) -> Validation:
    from rfunc.propagation.causes import explain

    validation = validate(lpu.summary, monte_carlo, run.settings, run.once(RoundOff.of))
    explain(run, validation, lpu.summary, monte_carlo)
    return validation
