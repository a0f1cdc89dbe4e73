"""The GUM budget of one real quantity, as lines of formulas (GUM 5.1.2 and 5.2.2)."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np

from rfunc.budget.blocks import Block, Term
from rfunc.budget.matrices import gram
from rfunc.budget.resolved import Output
from rfunc.propagation.lpu.contributions import (
    common_origin,
    described_inputs,
    is_shown,
    particulars,
    sensitivities,
)
from rfunc.propagation.results import Evaluation
from rfunc.report.assessor.ledger import Entry, Ledger, beside, number
from rfunc.report.sections.budget_table import MOST_HIGHER, NEGLIGIBLE
from rfunc.report.tables import ranking

COLUMNS = {
    "frequency": "Frequency (Hz)",
    "output": "Output",
    "name": "Input",
    "description": "Description",
    "estimate": "Estimate",
    "unit": "Unit",
    "type": "Type",
    "stated": "Stated value",
    "dist": "Distribution",
    "divisor": "Divisor",
    "u": "u",
    "sensitivity": "Sensitivity",
    "contribution": "Contribution",
    "dof": "dof",
    "r": "r",
    "variance": "Variance",
    "part": "Its parts",
    "share": "Share",
}
_CANCELLED = 1e-13  # of the squared contributions: what a spreadsheet's own sum may leave of nothing
_MOST_ARGUMENTS = 255  # of a function in Excel


class GumBudget(Ledger):
    """`floor` is the largest contribution that is only round-off."""

    def __init__(self, evaluation: Evaluation, method: str, output: Output, row: int, floor: np.ndarray):
        super().__init__(COLUMNS)
        self.evaluation, self.output, self.row, self.floor = evaluation, output, row, floor
        self.quantity = evaluation.budget.quantities[row]
        self.slopes = evaluation.methods[method].slopes[row]
        self.inputs = described_inputs(evaluation.budget)
        self.combined: dict[str, int] = {}  # the line of u, by method
        self._origins: dict[int, str] = {}  # of the lines whose variances add up to the quantity's
        self._parts: dict[str, list[int]] = {}  # the lines of each term's real quantities
        place = {name: index for index, name in enumerate(self.inputs)}
        for block in sorted(evaluation.budget.blocks, key=lambda block: place.get(block.errors[0].input, 0)):
            self._block(block)
        if method != "lpu1":
            if "lpu1" in evaluation.methods:
                self._totals("lpu1")
            self._higher_orders(method)
        self._totals(method)
        self._shares_and_subtotals(self.combined[method])

    def _block(self, block: Block) -> None:
        slopes, correlation = sensitivities(self.slopes, block), gram(block.loadings[0].root)
        terms = [self._term(block, term, slopes, correlation) for term in block.terms]
        for a, b in combinations(terms, 2):
            for i, j in ((i, j) for i in a for j in b if _is_correlated(correlation[i, j])):
                line = self._covariance(a[i], b[j], correlation[i, j], "variance")
                self._origins[line] = common_origin(block.errors)

    def _term(self, block: Block, term: Term, slopes: list[np.ndarray], r: np.ndarray) -> dict[int, int]:
        """One line, or a net variance above its parts. Returns the line of each of the block's rows."""
        shown = [index for index in term.errors if is_shown(block, index, self.output)]
        errors, rows = [block.errors[index] for index in shown], block.rows(shown)
        head = len(self.lines)
        if len(rows) > 1:
            words = particulars(errors[0], self.inputs)["description"] if len(errors) == 1 else ""
            name = "+".join(error.name for error in errors)
            self.add(name=name, description=words, dof=_dof(block.dof(term)))
        lines = {
            row: self._input(block, index, row, slopes[row], "part" if len(rows) > 1 else "variance")
            for index in shown
            for row in block.spans[index]
        }
        if len(rows) > 1:
            for i, j in (pair for pair in combinations(rows, 2) if _is_correlated(r[pair])):
                self._covariance(lines[i], lines[j], r[i, j], "part")
            net = self._sum("part", list(range(head + 1, len(self.lines))), list(lines.values()))
            self.put(head, variance=net, contribution=self._root(net.value, head))
        if rows:
            self._origins[head], self._parts[term.name] = common_origin(errors), list(lines.values())
        return lines

    def _input(self, block: Block, index: int, row: int, slope: np.ndarray, column: str) -> int:
        error, part = block.errors[index], row - block.spans[index].start
        u, words = block.loadings[0].u[row], particulars(error, self.inputs)
        slope = np.where((u > 0) & (np.abs(slope * u) <= self.floor), 0, slope)
        contribution = np.where(u == 0, 0, np.abs(slope * u))
        line = self.add(
            "muted" if column == "part" else "",
            name="  " * (column == "part") + error.name + ((".re", ".im")[part] if error.size == 2 else ""),
            estimate=beside(error.estimate.imag if part else error.estimate.real, u),
            **{key: words[key] for key in ("description", "unit", "type")},
            stated=number(u * error.divisor),
            dist=error.dist,
            divisor=number(error.divisor, digits=4),
            sensitivity=number(slope),
            dof=_dof(error.dof),
        )
        self.put(
            line,
            u=number(u, f"{self.cell('stated', line)}/{self.cell('divisor', line)}"),
            contribution=number(contribution, f"ABS({self._product(line)})"),
            **{column: _variance(contribution**2, f"{self.cell('contribution', line)}^2")},
        )
        return line

    def _product(self, line: int) -> str:
        return f"{self.cell('sensitivity', line)}*{self.cell('u', line)}"

    def _covariance(self, a: int, b: int, r: np.ndarray, column: str) -> int:
        first, second = (self.value("name", line).strip() for line in (a, b))
        name = "  " * (column == "part") + f"r({first}, {second})"
        line = self.add(
            "muted" * (column == "part"), name=name, description="correlation", r=Entry(r, "", "0.0000")
        )
        x, y = (np.copysign(self.value("contribution", i), self.value("sensitivity", i)) for i in (a, b))
        formula = f"2*{self.cell('r', line)}*{self._product(a)}*{self._product(b)}"
        self.put(line, **{column: _variance(2 * r * x * y, formula)})
        return line

    def _higher_orders(self, method: str) -> None:
        """Each term is a coefficient times the u of its two inputs. A complex output has only their sum."""
        rows = [x for x in self.evaluation.methods[method].contributions[self.output.name] if x.factors]
        largest = np.abs(ranking.shares(rows, self.evaluation.budget.points)).max(axis=1)
        for index in np.argsort(-largest, kind="stable")[: 0 if self.output.is_complex else MOST_HIGHER]:
            if largest[index] < NEGLIGIBLE:
                break
            row, contribution = rows[index], np.nan_to_num(rows[index].contribution)
            (a, of_a), (b, of_b) = (self._size(self._parts[name]) for name in row.factors)
            line = self.add(
                name=row.name,
                description="higher-order term",
                u=number(a * b, f"{of_a}*{of_b}"),
                sensitivity=number(np.where(a * b > 0, contribution / (a * b), 0)),
                dof=_dof(row.dof),
            )
            own = self.cell("contribution", line)
            variance = _variance(contribution * np.abs(contribution), f"{own}*ABS({own})")
            self.put(line, contribution=number(contribution, self._product(line)), variance=variance)
            self._origins[line] = row.origin

    def _size(self, lines: list[int]) -> tuple[np.ndarray, str]:
        """The root mean square u of a term's parts."""
        cells = self.cells("u", lines)
        size = np.sqrt(sum(self.value("u", line) ** 2 for line in lines) / len(lines))
        return size, cells if len(lines) == 1 else f"SQRT(SUMSQ({cells})/{len(lines)})"

    def _totals(self, method: str) -> None:
        summary = self.evaluation.methods[method].summary
        u, k, expanded, p = (array[self.row] for array in (summary.u, summary.k, summary.U, summary.p))
        parts = [line for lines in self._parts.values() for line in lines]
        rest = u**2 - sum(self.value("variance", line) for line in self._origins)
        rest = np.where(np.abs(rest) > _CANCELLED * self._squares(parts), rest, 0)
        if rest.any():
            line = self.add(name="other terms", description="not listed one by one", variance=_variance(rest))
            self.put(line, contribution=self._root(rest, line))
            self._origins[line] = ""

        line = self.combined[method] = self.add(
            "strong",
            name=f"u by {method}",
            description="combined standard uncertainty" if np.isfinite(u).any() else "no result",
            estimate=beside(summary.estimate[self.row], u),
            unit=self.output.unit,
            dof=_dof(summary.dof[self.row]),
            variance=self._sum("variance", list(self._origins), parts)._replace(value=u**2),
        )
        self.put(line, contribution=number(u, f"SQRT({self.cell('variance', line)})"))
        factor = self.add(name="k", description="coverage factor", contribution=Entry(k, "", "0.000"))
        self.add(name="p", description="coverage probability", contribution=Entry(p, "", "0.00%"))
        product = f"{self.cell('contribution', factor)}*{self.cell('contribution', line)}"
        self.add(
            "strong",
            name=f"U by {method}",
            description="expanded uncertainty",
            unit=self.output.unit,
            contribution=number(expanded, product),
        )

    def _shares_and_subtotals(self, total: int) -> None:
        within: dict[str, list[int]] = {}
        for line, origin in self._origins.items():
            for route in ranking.routes(origin):
                within.setdefault(route, []).append(line)
        lines = list(self._origins)
        for route, own in sorted(within.items()):
            net = self._sum("variance", own, [])
            lines.append(self.add(name=route, description="subtotal of its lines", variance=net))
            self.put(lines[-1], contribution=self._root(net.value, lines[-1]))
        whole, variance = self.cell("variance", total), self.value("variance", total)
        for line in lines:
            share = np.where(variance == 0, 0, self.value("variance", line) / variance)
            formula = f"IF({whole}>0,{self.cell('variance', line)}/{whole},0)"
            self.put(line, share=Entry(share, formula, "0.0%"))

    def _squares(self, lines: list[int]) -> Any:
        return sum(self.value("contribution", line) ** 2 for line in lines)

    def _sum(self, column: str, lines: list[int], parts: list[int]) -> Entry:
        """`parts` are the lines with the contributions that could cancel in it."""
        net = sum((self.value(column, line) for line in lines), np.zeros(1))
        # The lines between them have nothing in this column, unless they count too or are totals.
        others = {x for x, line in enumerate(self.lines) if column in line} - set(lines)
        spanned = [x for x in range(lines[0], lines[-1] + 1) if x not in others] if lines else []
        formula = _call("SUM", self.cells(column, spanned))
        if (cancelled := np.abs(net) < _CANCELLED * self._squares(parts)).any():
            squares = _call("SUMSQ", self.cells("contribution", parts))
            formula = f"IF(ABS({formula})<{_CANCELLED:.0E}*{squares},0,{formula})"
        return _variance(np.where(cancelled, 0, net), formula)

    def _root(self, variance: np.ndarray, line: int) -> Entry:
        """Negative for a line that lowers the variance."""
        cell = self.cell("variance", line)
        return number(np.sign(variance) * np.sqrt(np.abs(variance)), f"SIGN({cell})*SQRT(ABS({cell}))")


def _call(function: str, arguments: str) -> str:
    """A function that adds up, over any number of arguments."""
    each = (arguments or "0").split(",")
    calls = [
        f"{function}({','.join(each[i : i + _MOST_ARGUMENTS])})" for i in range(0, len(each), _MOST_ARGUMENTS)
    ]
    return calls[0] if len(calls) == 1 else f"({'+'.join(calls)})"


def _dof(values: Any) -> Entry:
    return Entry(values, "", "0.0")


def _variance(values: np.ndarray, formula: str = "") -> Entry:
    return Entry(values, formula, "0.00E+00")


def _is_correlated(r: np.ndarray) -> bool:
    return bool(np.abs(r).max() > _CANCELLED / 100)
