"""`outputs:`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rfunc import limits
from rfunc.budget.resolved import Output
from rfunc.budget.settings import whole_number
from rfunc.loading.data.formulas.angle_formulas import ANGLE_FUNCTIONS, terms
from rfunc.loading.data.formulas.angles import period_of_unit
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.quantities.equations import Equations
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import AlreadyReported, ProblemList
from rfunc.model.formula import Call, Name
from rfunc.names import spelled
from rfunc.notices import NOTE, Notice


def read_outputs(root: Item, item: Item | None, equations: Equations, problems: ProblemList) -> list[Output]:
    if item is None or item.value is None:
        item = replace(root, value=None)
        wanted = [(name, item) for name in equations.default_outputs()]
    elif item.is_mapping:
        wanted = list(item.mapping().items())
    else:
        wanted = [
            (entry.text("an output's name"), replace(entry, value=None)) for entry in item.one_or_more()
        ]
    if not wanted:
        problems.raise_any()  # a faulty equation would have been the output
        raise item.error("the budget has no outputs", "Give it a `model:`, or `equations:` such as `y: a*b`.")
    sweep = equations.numbers.sweep
    if (
        len(wanted) > limits.OUTPUTS
        or len(wanted) ** 2 * (1 if sweep is None else len(sweep)) > limits.VALUES
    ):
        cause = f"the limit is {limits.OUTPUTS} outputs, and {limits.VALUES} for their pairs times the points"
        raise item.error(f"there are too many outputs: {cause}", "List fewer under `outputs:`.")

    outputs: dict[str, Output] = {}
    for name, entry in wanted:
        with problems.attempt(), entry.blame():
            if spelled(name) in outputs:
                raise entry.error(f"the output {name} is listed twice", "List it once.")
            fields = entry.fields(schema.OUTPUT)
            quantity = equations.quantity(name)
            labels = {key: fields[key].text() for key in ("unit", "description") if key in fields}
            output = Output(
                name,
                quantity.value.parts,
                quantity.inputs,
                labels.get("unit", ""),
                labels.get("description", ""),
                period=(period_of_unit(labels["unit"]) if "unit" in labels else _period(name, equations))
                or 0,
            )
            output = _with_limits(output, fields, equations.numbers)
            outputs[spelled(name)] = _for_certificates(output, fields, equations)
    return list(outputs.values())


def _period(name: str, equations: Equations) -> float | None:
    """A phase, an input whose unit is an angle's, and a sum of such in one unit."""
    periods, pending, seen = set[float | None](), [spelled(name)], set[str]()
    while pending:
        seen.add(key := pending.pop())
        if declared := equations.shared.inputs.get(equations.prefix + equations.spelling[key]):
            periods.add(None if declared.through else period_of_unit(declared.input.unit))
            continue
        for term in terms(equations.defined[key].formula):
            if isinstance(term, Name) and (used := spelled(term.text)) in equations.spelling:
                pending += [used] * (used not in seen)
            elif isinstance(term, Call):
                periods.add(ANGLE_FUNCTIONS.get(term.function))
    periods.discard(None)
    return periods.pop() if len(periods) == 1 else None


def _for_certificates(output: Output, fields: dict[str, Item], equations: Equations) -> Output:
    if item := fields.get("decimals"):
        with item.blame():
            output = replace(output, decimals=whole_number("decimals", item.text(), 0, 15))
    if item := fields.get("cmc"):
        output = replace(output, cmc=_cmc(item, output, equations))
    return output


def _cmc(item: Item, output: Output, equations: Equations) -> np.ndarray:
    """As for an input's uncertainty, a percentage is one of the estimate."""
    numbers = equations.numbers
    if not numbers.sweep_known:
        raise AlreadyReported
    estimate = equations.shared.evaluate(equations.quantity(output.name).value, numbers.sweep)
    stated = item.mapping().get("bands", item).mapping().values() if item.is_mapping else [item]
    if output.unit.strip() == "%" and any(str(each.value).strip().endswith("%") for each in stated):
        text = f"the cmc of {output.name} is written with %, so it is that part of the estimate"
        remedy = "Leave the sign out for a CMC in the output's own unit."
        numbers.notices.append(Notice(NOTE, text, remedy, about=(output.name,)))
    return numbers.width(item, estimate if estimate.any() else None)


def _with_limits(output: Output, fields: dict[str, Item], numbers: Numbers) -> Output:
    if "limits" not in fields:
        if "guard" in fields:
            raise fields["guard"].error("a guard band needs limits", "Add `limits: [lower, upper]`.")
        if "decision" in fields:
            raise fields["decision"].error("a decision needs limits", "Add `limits: [lower, upper]`.")
        return output
    item = fields["limits"]
    if output.is_complex:
        raise item.error(
            f"{output.name} is complex", f"Put limits on a real output, such as abs({output.name})."
        )
    entries = item.entries("[lower, upper]", 2)
    if all(entry.value is None for entry in entries):
        raise item.error("both limits are null", "Give at least one, or remove `limits`.")
    lower, upper = (
        np.full(1, none) if entry.value is None else numbers.unbounded(entry)
        for entry, none in zip(entries, (-np.inf, np.inf), strict=True)
    )
    numbers.require(item, lower <= upper, "the lower limit is above the upper", "Swap them.")
    guard = numbers.real(fields["guard"]) if "guard" in fields else np.zeros(1)
    if len(guard) > 1 or guard[0] < 0:
        raise fields["guard"].error(
            "the guard band is one multiple of U, and not negative", "Give a number, such as 1."
        )
    decision = (
        fields["decision"].choice(schema.OUTPUT["decision"]["enum"]) if "decision" in fields else "binary"
    )
    if decision == "non-binary" and "guard" not in fields:
        text = f"{output.name} has no guard band, so none of its verdicts can be conditional"
        numbers.notices.append(Notice(NOTE, text, "Add `guard: 1`, for a band of U.", about=(output.name,)))
    bounds = np.array(np.broadcast_arrays(lower, upper))
    return replace(output, limits=bounds, guard=float(guard[0]), decision=decision)
