"""LPU beside Monte Carlo, in plain words: how far they differ, why, and which result to report."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rfunc.budget.resolved import Output
from rfunc.propagation.results import Evaluation, MethodResult
from rfunc.propagation.validation import NOTICEABLE, compared_half_length
from rfunc.report import rounding
from rfunc.report.document import Heading, Paragraph, Part, Tone
from rfunc.report.sections.verdicts import where
from rfunc.words import counted, listed

_VERDICTS = ("validated", "undecided", "not validated")  # from the best to the worst
_REASONS = {
    "few readings": "because the methods allow for few readings in different ways",
    "shape": "because the shape of the distribution is not normal",
    "curvature": "because of the model's curvature",
    "noise": "which is about the noise of Monte Carlo",
}
_MARK = "*"


@dataclass(frozen=True)
class _Comparison:
    """Of one method and output. Each array is (the output's quantities, points)."""

    verdict: np.ndarray
    difference: np.ndarray
    cause: np.ndarray
    marked: np.ndarray
    unexplained: np.ndarray  # marked, and not only through few readings or noise

    @classmethod
    def of(cls, evaluation: Evaluation, method: str, output: Output) -> _Comparison:
        rows, found = evaluation.budget.rows(output), evaluation.validation[method]
        trials = evaluation.methods["mcm"]
        assert trials.endpoint_noise is not None
        verdict, difference = found.verdict[rows], found.difference[rows]
        marked = (difference >= NOTICEABLE) & (verdict != "validated")
        left = np.abs(found.reach[:, rows] - evaluation.methods[method].summary.U[rows])
        left = (left - trials.endpoint_noise[:, rows]).max(axis=0)
        unexplained = marked & (left >= NOTICEABLE * trials.summary.U[rows]) | np.isnan(difference)
        return cls(verdict, difference, found.cause[rows], marked, unexplained)

    @property
    def main_cause(self) -> str:
        """That of the largest difference which is not validated."""
        doubted = np.where(self.verdict == "validated", -1, np.nan_to_num(self.difference, nan=-1))
        return str(self.cause.flat[doubted.argmax()]) if doubted.max() >= 0 else ""


def validation(evaluation: Evaluation, output: Output) -> Iterator[Part]:
    if not evaluation.validation:
        return
    compared = {
        method: _Comparison.of(evaluation, method, output) for method in sorted(evaluation.validation)
    }
    calm = not any(each.marked.any() or each.unexplained.any() for each in compared.values())
    yield Heading("Validation against Monte Carlo", 3)
    differences = "; ".join(_differences(evaluation, compared))
    yield Paragraph(f"{differences}: {_advice(evaluation, output, compared)}.", "" if calm else "doubt")
    yield from _fixed_k(evaluation, output)
    yield Paragraph(_formal(evaluation, output, compared), "muted")


def _differences(evaluation: Evaluation, compared: dict[str, _Comparison]) -> Iterator[str]:
    """A clause for the methods that fare alike."""
    sizes: dict[tuple[str, bool], dict[str, float]] = {}
    gaps: dict[str, list[str]] = {}
    for method, each in compared.items():
        if not (missing := np.isnan(each.difference)).all():
            key = each.main_cause, bool(each.marked.any())
            sizes.setdefault(key, {})[method] = np.nanmax(each.difference)
        if missing.any():
            gaps.setdefault(where(missing.any(axis=0), evaluation.budget, negative=True), []).append(method)
    for (cause, _), methods in sizes.items():
        largest, s = max(methods.values()), "s" * (len(methods) == 1)
        size = f"{rounding.fixed(100 * largest, -1 if largest < 0.1 else 0)} % of U"
        if not cause:
            yield f"{listed(methods)} agree{s} with Monte Carlo" + f" within {size}" * bool(largest >= 0.0005)
        else:
            size = "up to " * (evaluation.budget.points > 1 or len(methods) > 1) + size
            size = size if largest < 10 else "many times U"
            yield f"{listed(methods)} differ{s} from Monte Carlo by {size}, {_REASONS[cause]}"
    for place, names in gaps.items():
        yield f"{listed(names)} cannot be compared with Monte Carlo for lack of a result{place}"


def _advice(evaluation: Evaluation, output: Output, compared: dict[str, _Comparison]) -> str:
    """The simplest method that serves at every point."""
    serving = {
        method: each
        for method, each in compared.items()
        if not each.unexplained.any() and not _is_warned(evaluation.methods[method], output)
    }
    for method, each in serving.items():
        if not each.marked.any():
            return f"report {method}"
    for method, each in serving.items():
        if each.main_cause == "noise":
            return f"these trials find no fault with {method}, but are too few to judge it"
        if evaluation.settings.k is None:
            return f"report {method}, whose k allows for few readings"
    answered = np.isfinite(evaluation.methods["mcm"].summary.U[evaluation.budget.rows(output)])
    return "report mcm" if answered.any() else "no result is confirmed"


def _is_warned(result: MethodResult, output: Output) -> bool:
    """An interval can agree by chance, although u is wrong."""
    return any(x.kind in ("second_order", "nonlinear") and output.name in x.about for x in result.notices)


def _formal(evaluation: Evaluation, output: Output, compared: dict[str, _Comparison]) -> str:
    points, texts = evaluation.budget.points, dict[str, list[str]]()
    for method, each in compared.items():
        worst = np.max([(each.verdict == word) * rank for rank, word in enumerate(_VERDICTS)], axis=(0, 1))
        counts = {word: count for rank, word in enumerate(_VERDICTS) if (count := int((worst == rank).sum()))}
        text = listed(f"{word} at {count}" for word, count in counts.items()) + f" of {points} frequencies"
        if len(counts) == 1:
            (word,) = counts
            text = word + where(np.ones(points, bool), evaluation.budget, negative=word == "not validated")
        texts.setdefault(text, []).append(method)
    rule = f"to {counted(evaluation.settings.digits, 'digit')} of u"
    if points == 1:
        deltas = np.array(
            [each.delta[evaluation.budget.rows(output)] for each in evaluation.validation.values()]
        )
        if delta := rounding.span(deltas, lambda x: rounding.significant(x, 1)):
            rule += f" (a tolerance of {delta})"
    verdicts = "; ".join(f"{listed(methods)} {text}" for text, methods in texts.items())
    return f"JCGM 101 clause 8, {rule}: {verdicts}."


def _fixed_k(evaluation: Evaluation, output: Output) -> Iterator[Paragraph]:
    """The intervals compared are those for one probability, which a fixed k need not give."""
    settings, rows = evaluation.settings, evaluation.budget.rows(output)
    attained = np.array([evaluation.methods[method].summary.p[rows] for method in evaluation.validation])
    if settings.k is not None and (short := attained < settings.probability - 0.001).any():
        covered = rounding.span(attained[short], rounding.probability)
        place = where(np.asarray(short.any(axis=(0, 1))), evaluation.budget)
        lpu = [evaluation.methods[method].summary for method in evaluation.validation]
        matters = any((compared_half_length(x, settings) > (1 + NOTICEABLE) * x.U)[rows].any() for x in lpu)
        yield Paragraph(
            f"This compares the intervals for {rounding.probability(settings.probability)}. The LPU interval "
            f"with k = {settings.k:g} is narrower, and covers only {covered}{place}. "
            "Without a fixed k, it is the one compared.",
            "doubt" if matters else "muted",
        )


def marks(evaluation: Evaluation, method: str, output: Output) -> tuple[list[str], list[Tone]]:
    """The sign and the tone of each line of a sweep."""
    if method not in evaluation.validation:
        return [""] * evaluation.budget.points, []
    marked = _Comparison.of(evaluation, method, output).marked.any(axis=0)
    return np.where(marked, f" {_MARK}", "").tolist(), np.where(marked, "doubt", "").tolist()


def legend(evaluation: Evaluation, output: Output) -> list[str]:
    if not any(_Comparison.of(evaluation, method, output).marked.any() for method in evaluation.validation):
        return []
    return [f"{_MARK} marks a difference from Monte Carlo of {100 * NOTICEABLE:g} % of U or more."]
