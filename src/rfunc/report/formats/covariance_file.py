"""Complex outputs with their covariance, in METAS's .sdatcv format."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from rfunc.budget.resolved import Output
from rfunc.errors import RfuncError
from rfunc.methods import METHODS
from rfunc.readers.text.column_names import indices
from rfunc.report.characters import printable
from rfunc.report.formats import OWN_MARK
from rfunc.report.of_budget import EvaluationReport
from rfunc.units import point_text
from rfunc.version import VERSION

_MOST_PORTS = 99


def write(report: EvaluationReport, table: str) -> Iterator[bytes]:
    budget = report.outcome.budget
    outputs = [output for output in budget.outputs if output.is_complex]
    if not outputs or len(outputs) > _MOST_PORTS or budget.frequencies is None:
        cause = f"an .sdatcv file holds 1 to {_MOST_PORTS} complex outputs over frequency"
        raise RfuncError(cause, "Give the budget those and `frequencies:`, or write .json.", budget.name)
    if len(budget.impedances) > 1:
        cause = "the budget's files have different reference impedances, and an .sdatcv file must state one"
        raise RfuncError(cause, "Write .json.", budget.name)
    method = max(report.outcome.methods, key=lambda name: METHODS[name].order)
    result = report.outcome.methods[method]
    rows = [row for output in outputs for row in range(budget.rows(output).start, budget.rows(output).stop)]
    estimate, u = result.summary.estimate[rows], result.summary.u[rows]
    if (missing := ~np.isfinite(estimate + u).all(axis=0)).any():
        cause = f"{method} gives no covariance{point_text(budget.frequencies, missing)}"
        raise RfuncError(cause, "Choose another --method, or other points with --frequency.", budget.name)
    covariance = np.nan_to_num(result.correlation[np.ix_(rows, rows)]) * u * u[:, None]
    dof = np.array([result.regions[output.name]["ellipse"].dof for output in outputs])

    places = _places(outputs)
    ports = range(1, max(map(max, places)) + 1)
    matrix = [(row, column) for column in ports for row in ports]
    parts = [2 * matrix.index(place) + part for place in places for part in (0, 1)]
    values = np.zeros((2 * len(matrix), budget.points))
    values[parts] = estimate
    names = [f"S[{row},{column}]{part}" for row, column in matrix for part in ("re", "im")]
    lines = [
        "SDATCV",
        f"{OWN_MARK.decode()} {VERSION}, by {method}: {printable(report.title)}",
        *(f"% S[{row},{column}] is {x.name}" for x, (row, column) in zip(outputs, places, strict=True)),
        *(f"% Warning: {printable(warning)}" for warning in report.findings.warnings),
        "Ports",
        "\t".join(map(str, ports)),
        "\t".join(f"Zr[{port}]{part}" for port in ports for part in ("re", "im")),
        "\t".join([f"{min(budget.impedances, default=50.0)!r}\t0.0"] * len(ports)),
        "\t".join(["Freq", *names, *(f"CV[{i + 1},{j + 1}]" for j in parts for i in parts)]),
    ]
    numbers = np.vstack([budget.frequencies, values, covariance.reshape(-1, budget.points)]) + 0.0
    for row, degrees in zip(numbers.T.tolist(), np.nan_to_num(dof, nan=np.inf, posinf=np.inf).T, strict=True):
        # The format has no place for degrees of freedom, but rfunc reads this comment back.
        comment = f"\t% dof {' '.join(map(repr, degrees.tolist()))}" if np.isfinite(degrees).any() else ""
        lines.append("\t".join(map(repr, row)) + comment)
    yield "\n".join([*lines, ""]).encode()


def _places(outputs: Sequence[Output]) -> list[tuple[int, int]]:
    """Outputs named S11, S21 and so on keep their places. Any others are the reflections of as many ports."""
    named = [found[1:] for x in outputs if (found := indices(x.name)) and found[0] == "S" and all(found[1:])]
    return (
        named if len(set(named)) == len(outputs) else [(port + 1, port + 1) for port in range(len(outputs))]
    )
