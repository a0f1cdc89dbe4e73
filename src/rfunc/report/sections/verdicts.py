"""Verdicts in plain words: whether a result conforms, and what `--strict` objects to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from rfunc.budget.resolved import Budget, Output
from rfunc.notices import where_text
from rfunc.propagation.results import Coverage, Evaluation
from rfunc.report import rounding
from rfunc.report.document import Column, Grid, Heading, Paragraph, Part, Tone, filled
from rfunc.report.sections.overview import frequency_column
from rfunc.words import listed

TONES: dict[str, Tone] = {
    "pass": "good",
    "as stated": "good",
    "conditional pass": "doubt",
    "conservative": "doubt",
    "conditional fail": "bad",
    "fail": "bad",
    "too narrow": "bad",
}

_CONFORMITY = {
    "fail": "fails",
    "conditional fail": "fails conditionally",
    "none": "has no verdict",
    "conditional pass": "passes conditionally",
    "pass": "passes",
}


def where(holds: np.ndarray, budget: Budget, negative: bool = False) -> str:
    """Such as ` at 3 of 17 frequencies: ...`; nothing where there is only one point."""
    if budget.frequencies is None or budget.points == 1:
        return ""
    if holds.all() and negative:
        return " at either frequency" if budget.points == 2 else f" at any of the {budget.points} frequencies"
    if holds.all():
        return " at both frequencies" if budget.points == 2 else f" at all {budget.points} frequencies"
    return " " + where_text(holds, budget.frequencies)


def objections(outcome: Evaluation | Coverage) -> list[str]:
    """The verdicts that `--strict` objects to."""
    budget = outcome.budget
    found = []
    if isinstance(outcome, Coverage):
        for method, observed in outcome.methods.items():
            for output, verdict in zip(budget.outputs, observed.verdict, strict=True):
                if (narrow := verdict == "too narrow").any():
                    found.append(
                        f"the {method} intervals of {output.name} are too narrow{where(narrow, budget)}"
                    )
        return found
    for method, result in outcome.methods.items():
        for name, conformity in result.conformity.items():
            conditional = conformity.verdict == "conditional pass"
            if (failed := (conformity.verdict != "pass") & ~conditional).any():
                found.append(
                    f"{name} does not pass its limits by {method}{where(failed, budget, negative=True)}"
                )
            if conditional.any():
                found.append(f"{name} passes only conditionally by {method}{where(conditional, budget)}")
    return found


def merged(sentences: Iterable[tuple[str, str, Tone]]) -> Iterator[Paragraph]:
    """Each (method, sentence, tone), with the methods that share a sentence named together."""
    methods: dict[tuple[str, Tone], list[str]] = {}
    for method, sentence, tone in sentences:
        methods.setdefault((sentence, tone), []).append(method)
    for (sentence, tone), names in methods.items():
        yield Paragraph(f"{listed(names)}{sentence}", tone)


def conformity(evaluation: Evaluation, output: Output) -> Iterator[Part]:
    budget = evaluation.budget
    results = {
        m: r.conformity[output.name] for m, r in evaluation.methods.items() if output.name in r.conformity
    }
    if output.limits is None or not results:
        return
    lower, upper = (_limits(np.broadcast_to(side, budget.points)) for side in output.limits)
    chances = {
        method: list(map(rounding.chance, each.p_conform.tolist())) for method, each in results.items()
    }
    words = {method: [word or "none" for word in each.verdict.tolist()] for method, each in results.items()}

    yield Heading("Conformity with the limits (JCGM 106)", 3)
    if budget.points == 1:
        yield filled(
            [
                Column("Method", list(results), "text"),
                Column("Lower limit", lower * len(results)),
                Column("Upper limit", upper * len(results)),
                Column("Probability of conformity", [each[0] for each in chances.values()]),
                verdict_column([each[0] for each in words.values()]),
            ]
        )
    else:
        limits = filled(
            [Column("lower", lower, "point", "limits"), Column("upper", upper, "point", "limits")]
        )
        columns = [frequency_column(budget), *limits.columns]
        for method in results:
            columns += [
                Column("probability", chances[method], group=method),
                verdict_column(words[method], method),
            ]
        yield Grid(columns, f"Conformity of {output.name}")
        yield from merged(
            (method, f": {output.name} {phrase}{where(holds, budget)}.", TONES.get(word, "bad"))
            for method in results
            for word, phrase in _CONFORMITY.items()
            if (holds := np.array(words[method]) == word).any()
        )
    yield Paragraph(f"Decision rule: {decision_rule(output, 'mcm' in results)}", "muted")


def decision_rule(output: Output, monte_carlo: bool = False) -> str:
    if not output.guard:
        return "pass where the estimate lies within the limits, with no guard band."
    band = f"{output.guard:g} U"
    rule = f"pass where the estimate lies within the limits, narrowed by a guard band of {band}."
    if output.decision == "non-binary":
        rule = (
            f"non-binary (ILAC-G8), with a guard band w of {band}. Pass where the estimate lies w or more "
            "inside the limits, conditional pass up to a limit, conditional fail up to w outside it, and "
            "fail beyond that."
        )
    side = " By mcm, U here is the distance to the end of the interval that faces the limit."
    return rule + side * monte_carlo


def _limits(values: np.ndarray) -> list[str]:
    """As they were written; a limit from a formula of frequency to a ten-thousandth of its range."""
    finite = np.where(np.isfinite(values), values, np.nan).tolist()
    texts = list(map(rounding.exact, finite))
    if max(map(len, texts)) <= 8 or len(set(texts)) <= 20:
        return texts
    last = rounding.place(np.nanmax(finite) - np.nanmin(finite), 4)
    return [rounding.fixed(limit, last) for limit in finite]


def verdict_column(words: list[str], group: str = "") -> Column:
    tones = [TONES.get(word, "bad") for word in words]
    return Column("verdict" if group else "Verdict", words, "text", group, tones=tones)
