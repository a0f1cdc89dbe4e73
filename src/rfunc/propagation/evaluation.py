"""Running the methods that the settings ask for."""

from __future__ import annotations

from functools import partial
from pkgutil import resolve_name

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.methods import METHODS
from rfunc.propagation.conformity import judge
from rfunc.propagation.results import Evaluation, MethodResult, Progress
from rfunc.propagation.run import Run
from rfunc.propagation.validation import validate
from rfunc.propagation.workers import Workers


def evaluate(
    budget: Budget, settings: Settings, *, jobs: int | None = None, progress: Progress | None = None
) -> Evaluation:
    report = progress or (lambda name, fraction: None)
    results: dict[str, MethodResult] = {}
    with Workers(jobs) as workers, np.errstate(all="ignore"):
        run = Run(budget, settings, workers)
        for name in settings.methods:
            method = METHODS[name]
            results[name] = resolve_name(method.function)(run, method, partial(report, name))
            results[name].conformity = judge(budget, results[name])
        validation = {
            name: validate(result.summary, results["mcm"], settings)
            for name, result in results.items()
            if METHODS[name].order and "mcm" in results
        }
    notices = [*budget.notices, *(notice for result in results.values() for notice in result.notices)]
    return Evaluation(budget, settings, results, validation, notices)
