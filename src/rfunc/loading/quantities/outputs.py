"""`outputs:`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from rfunc import limits
from rfunc.budget.resolved import Output
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.quantities.equations import Equations
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import ProblemList
from rfunc.names import spelled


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
            )
            outputs[spelled(name)] = _with_limits(output, fields, equations.numbers)
    return list(outputs.values())


def _with_limits(output: Output, fields: dict[str, Item], numbers: Numbers) -> Output:
    if "limits" not in fields:
        if "guard" in fields:
            raise fields["guard"].error("a guard band needs limits", "Add `limits: [lower, upper]`.")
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
    return replace(output, limits=np.array(np.broadcast_arrays(lower, upper)), guard=float(guard[0]))
