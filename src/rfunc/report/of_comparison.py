"""The report of `rfunc compare`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from rfunc.laboratory.comparison import ELLIPSE, Comparison, Difference, estimate
from rfunc.report import rounding
from rfunc.report.base import Report, Table
from rfunc.report.document import Column, Figure, Grid, Heading, Paragraph, Part, Tone, facts
from rfunc.report.sections import notice_list
from rfunc.report.sections.overview import frequency_column, output_heading
from rfunc.report.sections.verdicts import where
from rfunc.report.tables.plain_values import plain
from rfunc.version import VERSION
from rfunc.words import listed

_TONES: dict[str, Tone] = {"consistent": "good", "inconsistent": "bad", "": "bad"}


class ComparisonReport(Report):
    command = "compare"
    table_names = ("comparison",)

    def __init__(self, comparison: Comparison, request: Mapping[str, Any]):
        self.comparison, self.findings = comparison, comparison.findings
        self.title = self.subject = f"{comparison.names[0]} against {listed(comparison.names[1:])}"
        sides = (side for each in comparison.differences for side in (each.a, each.b))
        self.files = list(dict.fromkeys(file for side in sides for file in side.budget.files))
        self.provenance = plain(
            {
                "rfunc": VERSION,
                "numpy": np.__version__,
                "title": self.title,
                "settings": {"methods": ["lpu2"], "k": comparison.k},
                "files": [asdict(file) for file in self.files],
                "options": request,
            }
        )

    def table(self, name: str, matrices: bool = False) -> Table:
        parts = [_columns(each) for each in self.comparison.differences]
        table = {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
        order = np.argsort(table["frequency_hz"], kind="stable")
        return {column: cells[order] for column, cells in table.items()}

    def objections(self) -> list[str]:
        verdicts = (
            text
            for each in self.comparison.differences
            for text, verdict in _sentences(each)
            if verdict != "consistent"
        )
        return [*notice_list.objections(self.findings), *verdicts]

    def parts(self, warnings: bool) -> Iterator[Part]:
        comparison = self.comparison
        yield Heading(self.title, 1)
        count = "" if warnings else notice_list.count(self.findings)
        yield facts(
            [
                ("Budgets by", "lpu2 (second order)"),
                ("One error in both", ", ".join(comparison.same)),
                ("Warnings", count),
            ]
        )
        yield from notice_list.on_record(self.findings)
        by_output: dict[str, list[Difference]] = {}
        for each in comparison.differences:
            by_output.setdefault(each.a.budget.outputs[0].name, []).append(each)
        for differences in by_output.values():
            output = differences[0].a.budget.outputs[0]
            yield output_heading(output)
            yield Figure("compared:differences", (differences,))
            if len(differences) > 1:
                yield Figure("compared:history", (differences,))
            for each in differences:
                yield from _against(each)
            meaning = f"U is {comparison.k:g} u of it, and En is the difference over U"
            if output.is_complex:
                meaning = f"En is its distance in standard uncertainties, over {ELLIPSE}"
            yield Paragraph(
                f"The difference is {comparison.names[0]} less the other, and what they share cancels in it. "
                f"{meaning}. They are consistent where En is from -1 to 1.",
                "muted",
            )
        if warnings:
            yield from notice_list.warnings_and_notes(self.findings)

    def full_parts(self) -> Iterator[Part]:
        yield from self.parts(warnings=True)
        yield Heading("Provenance")
        yield facts([("Software", f"rfunc {VERSION}, NumPy {np.__version__}")])
        paths, digests = [file.path for file in self.files], [file.sha256 for file in self.files]
        yield Grid([Column("File", paths, "text"), Column("SHA-256", digests)])


def _columns(each: Difference) -> Table:
    budget, points = each.a.budget, len(each.value)
    absent, is_complex = np.full(points, np.nan), np.iscomplexobj(each.value)
    return {
        "frequency_hz": absent if budget.frequencies is None else budget.frequencies,
        "output": np.full(points, budget.outputs[0].name, object),
        "a": np.full(points, budget.name, object),
        "b": np.full(points, each.b.budget.name, object),
        "difference": np.abs(each.value) if is_complex else each.value,
        "U": each.U,
        "En": each.En,
        "verdict": np.array([word or None for word in each.verdict.tolist()], object),
        "estimate_a": absent if is_complex else estimate(each.a),
        "estimate_b": absent if is_complex else estimate(each.b),
    }


def _sentences(each: Difference) -> Iterator[tuple[str, str]]:
    budget = each.a.budget
    phrases = {"inconsistent": "is inconsistent", "": "cannot be compared", "consistent": "is consistent"}
    for verdict, phrase in phrases.items():
        if (holds := each.verdict == verdict).any():
            yield (
                f"{budget.outputs[0].name} {phrase} with {each.b.budget.name}{where(holds, budget)}",
                verdict,
            )


def _against(each: Difference) -> Iterator[Part]:
    budget, (theirs,) = each.a.budget, each.b.budget.outputs
    title = f"Against {each.b.budget.name}" + f" ({theirs.name})" * (theirs.name != budget.outputs[0].name)
    # A complex difference has no U: it is rounded by the size at which En would be 1.
    is_complex = np.iscomplexobj(each.value)
    own = np.nan_to_num(each.a.methods["lpu2"].summary.U).max(axis=0)
    with np.errstate(all="ignore"):
        sizes = np.where(each.En > 0, np.abs(each.value) / each.En, own) if is_complex else each.U
    places = [rounding.place(size, 2) for size in sizes.tolist()]

    def rounded(values: np.ndarray) -> list[str]:
        return [rounding.estimate(x, last) for x, last in zip(values.tolist(), places, strict=True)]

    words = each.verdict.tolist()
    columns = [
        *([] if budget.frequencies is None else [frequency_column(budget)]),
        Column("This", rounded(estimate(each.a)), "point"),
        Column("The other", rounded(estimate(each.b)), "point"),
        Column(
            "|Difference|" if is_complex else "Difference",
            rounded(np.abs(each.value) if is_complex else each.value),
            "point",
        ),
        *([] if is_complex else [Column("U", rounded(each.U), "point")]),
        Column("En", [rounding.fixed(x, -2) for x in each.En.tolist()], "point"),
        Column("Verdict", [word or "none" for word in words], "text", tones=[_TONES[x] for x in words]),
    ]
    yield Heading(title, 3)
    yield Grid(columns, f"{budget.outputs[0].name}: {title}")
    yield from (Paragraph(f"{text}.", _TONES[verdict]) for text, verdict in _sentences(each))
