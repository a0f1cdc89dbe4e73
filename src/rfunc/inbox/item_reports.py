"""Evaluating one item. All its files are made in memory, so that a fault in one leaves none half done."""

from __future__ import annotations

import math
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass

from rfunc.api.budgets import Budget
from rfunc.api.certifying import certificate_from
from rfunc.api.evaluating import evaluate
from rfunc.api.result import Result, report_of
from rfunc.inbox.arguments.request import Request
from rfunc.inbox.batch_reports import packed
from rfunc.inbox.intake import InboxItem
from rfunc.propagation.monte_carlo.turns import Turn
from rfunc.propagation.workers import thread_count
from rfunc.report.formats import written
from rfunc.report.sections import notice_list


@dataclass
class Product:
    reports: dict[str, bytes]
    rows: bytes  # for `--results`
    objections: str  # what `--strict` would say
    notes: list[str]  # on the certificates


class Producer:
    """Evaluates in threads, so that one item is loaded and reported while another's trials run."""

    def __init__(self, request: Request, jobs: int | None):
        self.request, self.jobs, self.turn = request, thread_count(jobs), Turn()
        # One at a time at first, while modules are imported, the model is compiled and the draws are made.
        self.in_flight = 1
        self._pool = ThreadPoolExecutor(2)

    def close(self) -> None:
        self.turn.close()
        self._pool.shutdown(cancel_futures=True)

    def start(self, item: InboxItem, budget: Budget, is_last: bool) -> Future[Product]:
        jobs = self.jobs if is_last else math.ceil(self.jobs / self.in_flight)

        def in_turn() -> Product:
            with self.turn:
                return self._produce(item, budget, jobs)

        return self._pool.submit(copy_context().run, in_turn)

    def _check(self, stage: str, fraction: float) -> None:
        if self.turn.closed:
            raise KeyboardInterrupt

    def _produce(self, item: InboxItem, budget: Budget, jobs: int) -> Product:
        request = self.request
        result = evaluate(
            budget, frequency=request.frequency, jobs=jobs, progress=self._check, **request.settings
        )
        certificate = certificate_from(result, jobs=jobs) if request.has_certificates else None
        reports, notes = {}, []
        for path, format, is_certificate in item.reports:
            if certificate and is_certificate:
                reports[path] = b"".join(written(report_of(certificate), format))
                notes += [f"In each certificate, {x}" for x in report_of(certificate).notes_on([format])]
            else:
                reports[path] = b"".join(written(report_of(result), format, request.table))
        self.in_flight = min(self.jobs, 2)
        return Product(reports, packed(result.columns("summary")), _objections(result, certificate), notes)


def _objections(result: Result, certificate: Result | None) -> str:
    """The warnings in full, because a mail from cron is all that its reader has."""
    sources = [result, certificate] if certificate else [result]
    counts = [text for source in sources for text in notice_list.objections(report_of(source).findings)]
    verdicts = [text for source in sources for text in source.objections if text not in counts]
    draft = ["The certificate is a DRAFT."] if certificate and certificate.warnings else []
    warnings = [text for source in sources for text in source.warnings]
    return " ".join(dict.fromkeys([*draft, *(f"{text}." for text in verdicts), *warnings]))
