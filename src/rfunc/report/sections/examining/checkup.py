"""The report of `rfunc check`."""

from __future__ import annotations

from collections.abc import Iterator

from rfunc.budget import reading_statistics
from rfunc.budget.resolved import Budget
from rfunc.report import rounding
from rfunc.report.document import Column, Grid, Heading, Paragraph, Part, Tone, facts
from rfunc.report.sections import inputs_as_read, notice_list
from rfunc.report.sections.overview import frequency_fact
from rfunc.words import counted

_MOST_PAIRS = 30  # with more than these, only the correlated ones are listed


def report(budget: Budget) -> Iterator[Part]:
    settings = budget.settings
    coverage = f"k = {settings.k:g}" if settings.k else f"p = {rounding.probability(settings.p)}"
    outputs = (output.name + (" (complex)" if output.is_complex else "") for output in budget.outputs)
    yield Heading(budget.title or budget.name, 1)
    yield facts(
        [
            *(("" if index else "Files", file.path) for index, file in enumerate(budget.files)),
            frequency_fact(budget),
            ("Outputs", ", ".join(outputs)),
            ("Methods", f"{', '.join(settings.methods)}; {coverage}"),
        ]
    )
    yield from inputs_as_read.model(budget)
    yield from inputs_as_read.inputs(budget, settings.digits)
    yield from _shapes(budget)
    yield from _pairs(budget)
    findings = budget.findings(budget.notices)
    yield from notice_list.on_record(findings)
    warnings = findings.warnings
    yield Heading(f"No errors, {counted(len(warnings), 'warning')}." if warnings else "No problems found.", 3)


def _shapes(budget: Budget) -> Iterator[Part]:
    if not (shapes := reading_statistics.shapes(budget)):
        return
    counts = [" to ".join(map(str, sorted({shape.fewest, shape.most}))) for shape in shapes]
    yield Heading("Shape of the readings")
    yield Grid(
        [
            Column("Input", [shape.name for shape in shapes], "text"),
            Column("Readings", counts),
            Column("Pooled values", [str(shape.pooled) for shape in shapes]),
            Column("Skewness", [rounding.fixed(shape.skewness, -2) or "-" for shape in shapes]),
            Column("Kurtosis", [rounding.fixed(shape.kurtosis, -2) or "-" for shape in shapes]),
        ]
    )
    note = "A normal distribution has skewness 0 and kurtosis 3; a few readings at a time give less kurtosis."
    yield Paragraph(note, "muted")


def _pairs(budget: Budget) -> Iterator[Part]:
    if not (tested := reading_statistics.pairs(budget)):
        return
    pairs = tested if len(tested) <= _MOST_PAIRS else [pair for pair in tested if pair.significant]
    warned = [set(notice.about) for notice in budget.notices if notice.kind == "correlated_readings"]
    names = ({name.partition(".")[0] for name in (pair.a, pair.b)} for pair in pairs)
    tones: list[Tone] = ["doubt" if any(both <= about for about in warned) else "" for both in names]
    yield Heading("Correlation of the readings")
    if pairs:
        yield Grid(
            [
                Column("Inputs", [f"{pair.a}, {pair.b}" for pair in pairs], "text"),
                Column("Mean r", [rounding.correlation(pair.mean_r) or "-" for pair in pairs]),
                Column("Significant at", [f"{pair.significant} of {pair.tested}" for pair in pairs]),
                Column(
                    "Simultaneous", ["yes" if p.simultaneous else "no" for p in pairs], "text", tones=tones
                ),
            ]
        )
    others = f" {len(tested) - len(pairs)} pairs are significant at none." if len(pairs) < len(tested) else ""
    yield Paragraph(
        f"Each frequency is tested on its own, at alpha = {reading_statistics.ALPHA}.{others}", "muted"
    )
