"""`rfunc.certificate`."""

from __future__ import annotations

from collections.abc import Sequence

from rfunc.api.budgets import Budget, Number, Path, prepare
from rfunc.api.result import Result, report_of
from rfunc.errors import RfuncError
from rfunc.laboratory.certification import certify
from rfunc.propagation.results import Progress
from rfunc.report.certificate.issue import CertificateReport
from rfunc.report.of_budget import EvaluationReport


def certificate(
    budget: Budget | Path,
    *,
    method: str | None = None,
    trials: Number | None = None,
    max_trials: Number | None = None,
    seed: Number | None = None,
    interval: str | None = None,
    p: Number | None = None,
    k: Number | None = None,
    type_a: str | None = None,
    frequency: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """One rounded result for each output and frequency. It is a draft while `warnings` is not empty.

    `method` replaces that of the budget's `certificate:`. The other arguments are those of `evaluate`.
    """
    selected, request = prepare(budget, frequency)
    settings = selected.settings.override(
        methods=selected.certificate.method if method is None else method,
        trials=trials,
        max_trials=max_trials,
        seed=seed,
        interval=interval,
        p=p,
        k=k,
        type_a=type_a,
    )
    if len(settings.methods) > 1:
        raise RfuncError(
            "a certificate states the result of one method", "Name one: Monte Carlo checks it anyway."
        )
    return Result(CertificateReport(certify(selected, settings, jobs=jobs, progress=progress), request))


def certificate_from(evaluated: Result, *, jobs: int | None = None) -> Result:
    """The certificate at the points and settings of a result of `evaluate`, reusing it where it can."""
    report = report_of(evaluated)
    assert isinstance(report, EvaluationReport)
    earlier = report.outcome
    settings = earlier.settings.override(methods=earlier.budget.certificate.method)
    certified = certify(earlier.budget, settings, earlier=earlier, jobs=jobs)
    return Result(CertificateReport(certified, report.provenance["options"]))
