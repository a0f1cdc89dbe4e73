"""The graph that all budgets of a chain share, and what its variables stand for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from rfunc import limits
from rfunc.budget.blocks import take
from rfunc.errors import RfuncError
from rfunc.loading.quantities.inputs import Declared, Quantity, Use
from rfunc.loading.text.item import Item
from rfunc.model.formula import Formula, walk
from rfunc.model.graph import Graph, Node, ancestors, variables
from rfunc.model.lowering import check_size
from rfunc.model.program import evaluate
from rfunc.model.values import Value
from rfunc.names import spelled
from rfunc.units import frequency_text, grid_text, nearest_points


class Variable(NamedTuple):
    name: str  # an input's, or `freq`
    part: int = 0  # re or im
    reference: float | None = None  # the frequency at which at() takes it
    per_use: bool = False  # it holds the errors that each use of a function replaces with its own
    constant: bool = False  # it comes from a budget that has no frequencies, so at() leaves it alone


def points_of(grid: np.ndarray | None, frequencies: np.ndarray | None) -> np.ndarray:
    """Where frequencies stand in the sweep of a budget that covers them."""
    return np.zeros(1, int) if grid is None or frequencies is None else nearest_points(grid, frequencies)[0]


class SharedGraph:
    def __init__(self) -> None:
        self.graph = Graph()
        self.inputs: dict[str, Declared] = {}
        self.references: list[float] = []
        self.functions: dict[str, str] = {}  # the formulas of those that were used, by heading
        self.plain_names: set[str] = set()  # those of the chain's last budget, which have no prefix
        self._expanded = 0  # the size of all their uses
        self.use_errors: dict[tuple[str, Use], str] = {}  # the name of an error's copy in a use
        self._use_inputs: dict[tuple[str, Use], str] = {}
        self._estimates: dict[str, tuple[np.ndarray, np.ndarray | None]] = {}
        self._copies: dict[float, dict[Node, Node]] = {}  # kept, so that nested at() copies a node once
        self._names: set[str] = set()
        self._rows = self._values = 0

    def add(self, declared: Declared) -> Quantity:
        name, estimate = declared.input.name, declared.input.estimate
        self._count(declared)
        # Errors are told apart, and seeded, by their names.
        for row in [name, *(error.name for error in declared.input.errors if error.name != name)]:
            if spelled(row) in self._names:
                cause = f"two rows of the budget would both be named {row}"
                raise RfuncError(
                    cause, "Rename the component, or give the input another name than the file's."
                )
            self._names.add(spelled(row))
        self.inputs[name] = declared
        borrowed, errors = declared.borrowed, declared.input.errors
        own = np.zeros(1, estimate.dtype) if borrowed or declared.use else estimate
        if declared.through or any(not error.per_use for error in errors):
            value = self._variables(name, own, declared.sweep)
        else:
            value = self.exact(own, declared.sweep)
        if any(error.per_use for error in errors):
            parts = range(len(value.parts))
            value += Value(tuple(self.graph.variable(Variable(name, part, per_use=True)) for part in parts))
        if borrowed:
            return Quantity(borrowed.value + value, borrowed.inputs | {name})
        return Quantity(value, frozenset([name]))

    def count_expansion(self, formula: Formula) -> None:
        """Also where it adds no node, so that functions that call each other twice over end soon."""
        self._expanded += sum(1 for _ in islice(walk(formula), limits.GRAPH_OPERATIONS + 1))
        if self._expanded > limits.GRAPH_OPERATIONS:
            cause = f"the functions expand to more operations than the limit of {limits.GRAPH_OPERATIONS}"
            raise RfuncError(cause, "Simplify them, or name a repeated call under `equations:`.")

    def in_use(self, quantity: Quantity, use: Use) -> Quantity:
        """The quantity with this use's own copy of each error that is `across_uses: independent`."""
        leaves = [leaf for leaf in variables(quantity.value.parts) if leaf.value.per_use]
        names = {leaf: self._use_input(leaf.value.name, use) for leaf in leaves}
        copies = {x: Variable(name, x.value.part, x.value.reference) for x, name in names.items()}
        return Quantity(self._replaced(quantity.value, copies), quantity.inputs.union(names.values()))

    def _use_input(self, name: str, use: Use) -> str:
        if (name, use) not in self._use_inputs:
            declared = self.inputs[name]
            # `vna/noise(raw_load)`: a name of the instrument's own needs no prefix, unless it is taken.
            own = name[: name.rfind("/") + 1]
            short = (
                x if spelled(x.removeprefix(own)) in self.plain_names else x.removeprefix(own)
                for x in use.names
            )
            label = ",".join(short)
            suffixes = (f"({label}{f'#{n}' * (n > 1)})" for n in count(1))
            suffix = next(each for each in suffixes if spelled(name + each) not in self._names)
            errors = {
                (error.name, use): replace(
                    error,
                    name=error.name + suffix,
                    input=name + suffix,
                    per_use=False,
                    copy_of=error.name,
                    identity=(*error.identity, use.identity),
                )
                for error in declared.input.errors
                if error.per_use
            }
            estimate = next(iter(errors.values())).estimate
            copy = replace(
                declared.input, name=name + suffix, estimate=estimate, errors=tuple(errors.values())
            )
            self.add(replace(declared, input=copy, borrowed=None, use=use))
            self.use_errors |= {key: error.name for key, error in errors.items()}
            self._use_inputs[name, use] = copy.name
        return self._use_inputs[name, use]

    def constant(self, quantity: Quantity) -> Quantity:
        """The quantity as one and the same at all frequencies."""
        leaves = {x: x.value._replace(constant=True) for x in variables(quantity.value.parts)}
        return replace(quantity, value=self._replaced(quantity.value, leaves))

    def _replaced(self, value: Value, leaves: Mapping[Node, Variable]) -> Value:
        copies = {leaf: self.graph.variable(key) for leaf, key in leaves.items()}
        return Value(tuple(self.graph.copy(value.parts, copies))) if leaves else value

    def _count(self, declared: Declared) -> None:
        rows = max(1, len(declared.input.errors))
        self._rows += rows
        self._values += rows * (1 if declared.sweep is None else len(declared.sweep))
        if self._rows > limits.INPUTS:
            raise RfuncError(
                f"there are more inputs and components than the limit of {limits.INPUTS}", "Combine some."
            )
        if self._values > limits.VALUES:
            raise RfuncError(
                f"the inputs times the points exceed the limit of {limits.VALUES}", "Split the sweep."
            )

    def exact(self, values: np.ndarray, sweep: np.ndarray | None) -> Value:
        if len(values) == 1:
            return Value.constant(self.graph, values[0].item())
        return self._variables(f"#{len(self._estimates)}", values, sweep)

    def _variables(self, name: str, estimate: np.ndarray, sweep: np.ndarray | None) -> Value:
        self._estimates[name] = estimate, sweep
        parts = range(2 if np.iscomplexobj(estimate) else 1)
        return Value(tuple(self.graph.variable(Variable(name, part)) for part in parts))

    def frequency(self) -> Value:
        return Value.of(self.graph.variable(Variable("freq")))

    def at(self, operands: Sequence[Value], sweep: np.ndarray) -> Value:
        """The quantity's own subgraph, with each variable replaced by its copy at one frequency."""
        if len(operands) != 2 or operands[1].is_complex or operands[1].re.op != "constant":
            raise RfuncError("at takes a quantity and one fixed frequency", "Write at(x, 50*MHz).")
        value, wanted = operands[0], operands[1].re.value
        (index,), (same,) = nearest_points(sweep, np.array([wanted]))
        if not same or not np.isfinite(wanted):
            raise RfuncError(
                f"at() asks for {frequency_text(wanted)}, which is not a frequency of the sweep",
                f"The sweep has {grid_text(sweep)}; the nearest is {frequency_text(sweep[index])}.",
            )
        reference = self._reference(sweep, index)
        copies = self._copies.setdefault(reference, {})
        for leaf in ancestors(value.parts, stop=copies):
            if leaf.op == "variable" and leaf.value.reference is None and not leaf.value.constant:
                copies[leaf] = self.graph.variable(leaf.value._replace(reference=reference))
        parts = self.graph.copy(value.parts, copies)
        copies |= zip(value.parts, parts, strict=True)
        check_size(self.graph)
        return Value(tuple(parts))

    def _reference(self, sweep: np.ndarray, point: int) -> float:
        """One number for a frequency, however the budgets of a chain write it."""
        for known in self.references:
            (index,), (same,) = nearest_points(sweep, np.array([known]))
            if same and index == point:
                return known
        if len(self.references) == limits.REFERENCE_FREQUENCIES:
            cause = f"at() is used with more frequencies than the limit of {limits.REFERENCE_FREQUENCIES}"
            raise RfuncError(cause, "Use fewer reference frequencies.")
        self.references.append(float(sweep[point]))
        return self.references[-1]

    def estimate(self, variable: Variable, sweep: np.ndarray | None) -> np.ndarray:
        if variable.per_use:
            return np.zeros(1)
        if variable.reference is not None:
            sweep = np.array([variable.reference])
        if variable.name == "freq":
            assert sweep is not None
            return sweep
        values, grid = self._estimates[variable.name]
        values = take(values, points_of(grid, sweep))
        return np.ascontiguousarray(values.imag if variable.part else values.real)

    def evaluate(self, value: Value, sweep: np.ndarray | None) -> np.ndarray:
        """A quantity at the estimates."""
        parts = evaluate(
            value.parts, {node: self.estimate(node.value, sweep) for node in variables(value.parts)}
        )
        with np.errstate(all="ignore"):
            return np.atleast_1d(parts[0] + 1j * parts[1] if value.is_complex else parts[0])

    def is_uncertain(self, quantity: Quantity) -> bool:
        return any(error.u.any() for name in quantity.inputs for error in self.inputs[name].input.errors)

    def item_of(self, quantity: Quantity) -> Item:
        """The entry of an input, which is the last one that its quantity comes from."""
        return next(self.inputs[name].item for name in reversed(self.inputs) if name in quantity.inputs)
