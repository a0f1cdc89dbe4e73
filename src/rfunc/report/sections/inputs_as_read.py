"""A budget as rfunc understood it: its model, its inputs and its files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import combinations, islice

import numpy as np

from rfunc.budget.blocks import Block, Error
from rfunc.budget.resolved import Budget, Input
from rfunc.report import rounding
from rfunc.report.document import Column, Grid, Heading, Paragraph, Part, equations, filled
from rfunc.words import listed

_MOST_CORRELATIONS = 50


def model(budget: Budget) -> Iterator[Part]:
    if budget.equations:
        yield Heading(f"Model: {listed(budget.models)}" if budget.models else "Model")
        yield equations(budget.equations)


def files(budget: Budget) -> Grid:
    paths, digests = [file.path for file in budget.files], [file.sha256 for file in budget.files]
    return Grid([Column("File", paths, "text"), Column("SHA-256", digests)])


def inputs(budget: Budget, digits: int) -> Iterator[Part]:
    rows = [row for item in budget.inputs for row in _input_rows(item, digits)]
    if not rows:
        return
    yield Heading("Inputs")
    headers = ("Input", "Estimate", "Unit", "u", "r", "Dist.", "dof", "Description")
    yield filled(
        Column(
            name,
            [row.get(name, "") for row in rows],
            "right" if name in ("Estimate", "u", "r", "dof") else "text",
        )
        for name in headers
    )
    notes = ["A range runs over the sweep."] if budget.points > 1 else []
    if any(row["Estimate"].startswith("|") for row in rows):
        notes.append("|z| is a complex value's magnitude.")
    if any(np.iscomplexobj(item.estimate) for item in budget.inputs):
        notes.append("A complex input's u is that of re and of im, and r is their correlation.")
    if notes:
        yield Paragraph(" ".join(notes), "muted")
    yield from _dependences(budget.blocks)


def _input_rows(item: Input, digits: int) -> Iterator[dict[str, str]]:
    origin = f"from {item.origin}" if item.origin else ""
    spread = np.fmax.reduce([np.max(error.u) for error in item.errors], initial=0)
    head = {
        "Input": item.name,
        "Estimate": _estimate(item.estimate, rounding.place(float(spread), digits)),
        "Unit": item.unit,
        "Dist.": "" if item.errors or origin else "exact",
        "Description": "; ".join(filter(None, [item.description, origin])),
    }
    main = [_uncertainty(error, digits) for error in item.errors if error.name == item.name]
    yield head | (main[0] if main else {})
    for error in item.errors:
        if error.name != item.name:
            yield {"Input": error.name, "Estimate": "", "Unit": item.unit} | _uncertainty(error, digits)


def _estimate(values: np.ndarray, last: int | None) -> str:
    if (values == values[0]).all():
        return rounding.estimate(values[0].item(), last)
    text = partial(rounding.fixed, last=last, compact=True)
    return (
        "|z| " + rounding.span(np.abs(values), text)
        if np.iscomplexobj(values)
        else rounding.span(values, text)
    )


def _uncertainty(error: Error, digits: int) -> dict[str, str]:
    text = partial(rounding.significant, digits=digits, compact=True)
    constant = (error.u == error.u[:, :1]).all()
    return {
        "u": ", ".join(dict.fromkeys(map(text, error.u[:, 0]))) if constant else rounding.span(error.u, text),
        "r": rounding.span(error.r, rounding.correlation)
        if error.size == 2 and np.abs(error.r).max() > 0.005
        else "",
        "Dist.": error.dist,
        "dof": rounding.span(error.dof, rounding.dof),
    }


def _dependences(blocks: Iterable[Block]) -> Iterator[Part]:
    """Which inputs are not independent: a wrong answer here changes u several times over."""
    pairs: list[tuple[str, str]] = []
    for block in blocks:
        for term in block.terms:
            if len(term.errors) > 1:
                yield Paragraph(f"Observed together: {listed(block.errors[i].name for i in term.errors)}.")
        pairs += islice(_correlations(block), _MOST_CORRELATIONS + 1)
    if pairs:
        names, values = zip(*pairs[:_MOST_CORRELATIONS], strict=True)
        yield Grid([Column("Correlated inputs", names, "text"), Column("r", values)])
    if len(pairs) > _MOST_CORRELATIONS:
        yield Paragraph(f"These are only the first {_MOST_CORRELATIONS} pairs.", "muted")


def _correlations(block: Block) -> Iterator[tuple[str, str]]:
    parts = [
        (error.name, part) for error in block.errors for part in ([""] if error.size == 1 else [".re", ".im"])
    ]
    root = block.loadings[0].root
    for (i, (a, part_a)), (j, (b, part_b)) in combinations(enumerate(parts), 2):
        if a != b and np.abs(r := (root[i] * root[j]).sum(axis=0)).max() > 0.0005:
            yield f"{a}{part_a}, {b}{part_b}", rounding.span(r, lambda r: rounding.fixed(r, -3))
