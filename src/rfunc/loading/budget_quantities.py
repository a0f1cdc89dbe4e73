"""Reading the quantities of one budget of a chain, step by step."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from rfunc.budget.resolved import Output
from rfunc.errors import RfuncError, nearest
from rfunc.loading.acceptance import read_accepted
from rfunc.loading.chain import BudgetFile, Chain
from rfunc.loading.data_origins import stated_in
from rfunc.loading.quantities import definitions
from rfunc.loading.quantities.correlations import read_relations
from rfunc.loading.quantities.equations import Equations
from rfunc.loading.quantities.inputs import Declared, Quantity, read_input
from rfunc.loading.quantities.outputs import read_outputs
from rfunc.loading.quantities.scopes import lowered_equation
from rfunc.loading.text.problems import AlreadyReported
from rfunc.model.formula import Column
from rfunc.model.graph import variables
from rfunc.names import spelled


def read_quantities(chain: Chain, file: BudgetFile) -> None:
    """Those of the budgets that it names have been read."""
    _read_equations(chain, file)
    _read_inputs(chain, file)
    _read_correlations(chain, file)
    _read_outputs(chain, file)
    file.accepted = read_accepted(chain, file)


def _read_equations(chain: Chain, file: BudgetFile) -> None:
    file.equations = Equations(file.numbers, chain.shared, chain.problems, file.prefix, file.identity)
    file.equations.earlier = {name: earlier.equations for name, earlier in file.budgets.items()}
    file.equations.read(*map(file.fields.get, ("model", "equations", "functions")))
    file.numbers.written_out = file.equations.written_out


def _read_inputs(chain: Chain, file: BudgetFile) -> None:
    equations = file.equations
    # Also where an equation gives a model its noise, that is new in each use.
    per_use = equations.behind(name for model in equations.models for name in model.per_use)
    for name, item in definitions.named_entries(file.fields.get("inputs"), chain.problems):
        key = spelled(name)
        file.inputs[key] = None
        if key in equations.spelling:
            remedy = f"Rename the input, say to {name}_in. The equation `{name}: {name}_in` then uses it."
            chain.problems.add(item.error(f"{name} is both an input and an equation", remedy))
            continue
        equations.spelling[key], equations.known[key] = name, None
        with chain.problems.attempt(), item.blame(), np.errstate(all="ignore"):
            borrow = partial(_borrow, chain, file, key in per_use)
            declared = _identified(
                file, read_input(file.prefix + name, item, file.numbers, borrow, key in per_use)
            )
            equations.known[key] = quantity = chain.shared.add(declared)
            file.inputs[key] = declared
            if declared.through:
                equations.known[key] = None
                equations.pass_through(name, declared.through, quantity)


def _identified(file: BudgetFile, declared: Declared) -> Declared:
    errors = (
        replace(
            error,
            identity=(file.place, file.identity, spelled(error.name.removeprefix(file.prefix))),
            stated_in=stated_in(file, declared.item, error.name[len(error.input) + 1 :]),
        )
        for error in declared.input.errors
    )
    return replace(declared, input=replace(declared.input, errors=tuple(errors)))


def _borrow(
    chain: Chain, file: BudgetFile, per_use: bool, column: Column
) -> tuple[Quantity, np.ndarray] | None:
    if (earlier := file.budgets.get(spelled(column.file))) is None:
        return None
    if not file.numbers.sweep_known:
        raise AlreadyReported
    quantity, earlier.equations.serves = earlier.equations.quantity(str(column.key)), True
    if (
        per_use
        and chain.shared.is_uncertain(quantity)
        and not any(x.value.per_use for x in variables(quantity.value.parts))
    ):
        cause = f"the model needs a new error in each use, and {column} is one error"
        raise RfuncError(cause, f"Give its inputs `across_uses: independent` in {earlier.root.file}.")
    if earlier.sweep is None:
        quantity = chain.shared.constant(quantity)
    return quantity, chain.shared.evaluate(quantity.value, file.sweep)


def _read_correlations(chain: Chain, file: BudgetFile) -> None:
    relations = read_relations(file.fields, file.inputs, file.numbers, chain.problems)
    chain.relations.groups += relations.groups
    chain.relations.links += relations.links


def _read_outputs(chain: Chain, file: BudgetFile) -> None:
    listed = file.fields.get("outputs")
    if (listed and listed.value) or file.equations.default_outputs() or not file.equations.functions:
        with chain.problems.attempt():
            file.outputs = read_outputs(file.root, listed, file.equations, chain.problems)


def read_truth(chain: Chain, file: BudgetFile) -> list[Output]:
    """`truth:`: every output as it truly is, or nothing where that is as evaluated."""
    outputs = {spelled(output.name): output for output in file.outputs}
    entries = file.fields["truth"].mapping() if "truth" in file.fields else {}
    for name, item in entries.items():
        with chain.problems.attempt(), item.blame():
            if (output := outputs.get(spelled(name))) is None:
                chain.problems.raise_any()  # it may be a faulty one
                raise RfuncError(
                    f"there is no output '{name[:60]}'", nearest(name, outputs, "The outputs are")
                )
            true = lowered_equation(file.equations, definitions.equation(name, item.text("a formula"), item))
            if true.value.is_complex and not output.is_complex:
                raise RfuncError(f"this is complex, and {name} is real", "Take abs(), abs2() or re() of it.")
            nodes = (true.value.re, true.value.im)[: len(output.nodes)]
            outputs[spelled(name)] = replace(output, nodes=nodes, inputs=true.inputs)
    return list(outputs.values()) if entries else []
