"""Running the methods that the settings ask for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from rfunc.budget.resolved import Budget
from rfunc.budget.settings import Settings
from rfunc.notices import warning_texts
from rfunc.propagation.lpu.method import law_of_propagation
from rfunc.propagation.monte_carlo.method import monte_carlo
from rfunc.propagation.results import Evaluation, MethodResult, Progress
from rfunc.propagation.validation import validate
from rfunc.propagation.workers import Workers

Method = Callable[[Budget, Settings, Workers, Callable[[float], None]], MethodResult]

FUNCTIONS: dict[str, Method] = {
    "lpu1": partial(law_of_propagation, order=1),
    "lpu2": partial(law_of_propagation, order=2),
    "lpu3": partial(law_of_propagation, order=3),
    "mcm": monte_carlo,
}


def evaluate(
    budget: Budget, settings: Settings, *, jobs: int | None = None, progress: Progress | None = None
) -> Evaluation:
    report = progress or (lambda name, fraction: None)
    with Workers(jobs) as workers, np.errstate(all="ignore"):
        results = {
            name: FUNCTIONS[name](budget, settings, workers, partial(report, name))
            for name in settings.methods
        }
        validation = {
            name: validate(result.summary, results["mcm"], settings)
            for name, result in results.items()
            if name != "mcm" and "mcm" in results
        }
    notices = [*budget.notices, *(notice for result in results.values() for notice in result.notices)]
    return Evaluation(budget, settings, results, validation, warning_texts(notices, budget.frequencies))
