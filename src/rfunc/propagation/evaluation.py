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
from rfunc.propagation.round_off import RoundOff, clear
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
        round_off = run.once(RoundOff.of)
        for name in settings.methods:
            method = METHODS[name]
            result = results[name] = resolve_name(method.function)(run, method, partial(report, name))
            clear(result, budget, round_off, trials=not method.order)
            result.conformity = judge(budget, result, round_off)
        validation = {
            name: validate(result.summary, results["mcm"], settings, round_off)
            for name, result in results.items()
            if METHODS[name].order and "mcm" in results
        }
    notices = [*budget.notices, *(notice for result in results.values() for notice in result.notices)]
    return Evaluation(budget, settings, results, validation, notices)
