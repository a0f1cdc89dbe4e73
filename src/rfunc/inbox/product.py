"""Evaluating one item. All its files are made in memory, so that a fault in one leaves none half done."""

from __future__ import annotations

from dataclasses import dataclass

from rfunc.api.budgets import Budget
from rfunc.api.certifying import certificate_from
from rfunc.api.evaluating import evaluate
from rfunc.api.result import Result, report_of
from rfunc.inbox.arguments.request import Request
from rfunc.inbox.batch_reports import packed
from rfunc.inbox.intake import InboxItem
from rfunc.propagation.results import Progress
from rfunc.report.formats import written
from rfunc.report.sections import notice_list


@dataclass
class Product:
    reports: dict[str, bytes]
    rows: bytes  # for `--results`
    objections: str  # what `--strict` would say
    notes: list[str]  # on the certificates


def produce(
    request: Request, item: InboxItem, budget: Budget, jobs: int | None, progress: Progress
) -> Product:
    result = evaluate(budget, frequency=request.frequency, jobs=jobs, progress=progress, **request.settings)
    certificate = certificate_from(result, jobs=jobs) if request.has_certificates else None
    reports = {}
    for each in item.reports:
        source, table = (
            (certificate, None) if certificate and each.is_certificate else (result, request.table)
        )
        reports[each.path] = b"".join(written(report_of(source), each.format, table))
    formats = [each.format for each in item.reports if each.is_certificate]
    notes = report_of(certificate).notes_on(formats) if certificate else []
    notes = [f"In each certificate, {note}" for note in notes]
    return Product(reports, packed(result.columns("summary")), _objections(result, certificate), notes)


def _objections(result: Result, certificate: Result | None) -> str:
    """The warnings in full, because a mail from cron is all that its reader has."""
    sources = [result, certificate] if certificate else [result]
    counts = [text for source in sources for text in notice_list.objections(report_of(source).findings)]
    verdicts = [text for source in sources for text in source.objections if text not in counts]
    draft = ["The certificate is a DRAFT."] if certificate and certificate.warnings else []
    warnings = [text for source in sources for text in source.warnings]
    return " ".join(dict.fromkeys([*draft, *(f"{text}." for text in verdicts), *warnings]))
