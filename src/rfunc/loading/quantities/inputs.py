"""One entry of `inputs:`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from rfunc.budget.blocks import Error
from rfunc.budget.matrices import split_covariance
from rfunc.budget.resolved import Input
from rfunc.budget.shapes import Normal
from rfunc.errors import RfuncError
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.data.sources import Source
from rfunc.loading.quantities.stated_uncertainty import Form, Spread, polar_turn
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.model.formula import Column, parse, walk
from rfunc.model.values import Value
from rfunc.notices import Notice
from rfunc.units import nearest_points


@dataclass(frozen=True)
class Quantity:
    """A value in the graph, and the names of the inputs that it comes from."""

    value: Value
    inputs: frozenset[str]


@dataclass(frozen=True)
class Use:
    """A function with the named quantities that were passed to it."""

    identity: str
    names: tuple[str, ...] = field(compare=False)  # what was measured, for the names of its rows


# Gives another budget's output with its estimate, or None if the column's file is no budget.
Borrow = Callable[[Column], tuple[Quantity, np.ndarray] | None]


@dataclass(frozen=True)
class Declared:
    """An input on the sweep of the budget that declares it."""

    input: Input
    item: Item
    sweep: np.ndarray | None
    stated: tuple[Source, str] | None = None  # the file and column that state its covariance
    borrowed: Quantity | None = None  # another budget's output, to which its components are added
    through: Item | None = None
    use: Use | None = None  # where it is the copy that one use of a function gets

    @property
    def main(self) -> Error | None:
        return next((error for error in self.input.errors if error.name == self.input.name), None)


def read_input(name: str, item: Item, numbers: Numbers, borrow: Borrow, per_use: bool) -> Declared:
    """`per_use` is what a shipped model says of it, and the default of `across_uses`."""
    if item.is_list:
        raise item.error("an input is not a list", "For repeated readings write {readings: [...]}.")
    if not item.is_mapping or "bands" in item.mapping():
        return Declared(Input(name, numbers.number(item), ()), item, numbers.sweep)
    form = Form(item, schema.INPUT, numbers)
    form.check_dist()
    has_value = "value" in form.fields or form.size in ("readings", "from")
    declared = Declared(Input(name, np.zeros(1), (), form.unit, form.description), item, numbers.sweep)
    components, through = form.take("components"), form.take("through")
    numbers = form.numbers

    main = value = None
    if form.size == "from":
        declared, main = _taken_from(declared, form, borrow)
        value = declared.input.estimate
    elif form.size == "readings":
        main = form.spread(None)
        value = main.readings.mean if main.readings else None
    else:
        value = _value(form)
    estimate = np.zeros(1) if value is None else value
    if len(estimate) == 1 and not estimate.any():
        value = None
    if form.size not in (None, "from", "readings"):
        main = form.spread(value)

    # An input with only components has no other error for `across_frequency` to speak of.
    own = main or declared.borrowed
    across = "independent" if own else form.choice("across_frequency", "independent")
    if declared.borrowed is None:
        per_use = form.choice("across_uses", "independent" if per_use else "same") == "independent"
    if declared.stated and declared.stated[0].grid is None:
        across = "same"  # a file without frequencies states one quantity
    parts = [(name, form, main)] if main else []
    for key, entry in components.mapping().items() if components else ():
        parts.append((f"{name}/{key}", *_component(entry, numbers, value)))

    deciding = parts[:1] if main else [] if has_value else parts
    if any(len(spread.u) == 2 for _, _, spread in deciding) and declared.borrowed is None:
        estimate = estimate.astype(complex)
    errors = tuple(
        _error(
            label,
            name,
            part,
            spread,
            estimate,
            has_value and part is form,
            across if part is form or not own else "independent",
            per_use,
        )
        for label, part, spread in parts
    )
    form.finish()
    return replace(declared, input=replace(declared.input, estimate=estimate, errors=errors), through=through)


def _value(form: Form) -> np.ndarray | None:
    item = form.take("value")
    value = form.numbers.number(item) if item else None
    if form.size != "limits":
        return value
    centre, half_width = form.limits()
    if item and value is not None:
        agrees = np.abs(value - centre) <= 1e-9 * half_width + 1e-14 * np.abs(centre)
        cause = "the value is not midway between the limits"
        form.numbers.require(
            item, agrees, cause, "Limits are absolute: leave `value` out, or use `half_width`."
        )
    return centre if value is None else value


def _component(item: Item, numbers: Numbers, value: np.ndarray | None) -> tuple[Form, Spread]:
    if not item.is_mapping:
        raise item.error("a component states an uncertainty", "Write it as {u: 0.003}.")
    fields = dict(item.mapping())
    zero = numbers.number(fields.pop("value")) if "value" in fields else np.zeros(1)
    if zero.any():
        raise item.error("a component is centred on zero", "Put a correction in the input's own `value`.")
    form = Form(replace(item, value=fields), schema.COMPONENT, numbers)
    form.check_dist()
    if form.size is None:
        raise item.error("the component has no uncertainty", "Give it `u`, or a `dist` with its size.")
    if form.size == "limits":
        cause, remedy = "a component is centred on zero", "Give limits such as [-0.1, 0.1]."
        numbers.require(item, form.limits()[0] == 0, cause, remedy)
    spread = form.spread(value)
    if np.iscomplexobj(zero) and len(spread.u) == 1 and spread.readings is None:
        spread.u = np.concatenate([spread.u, spread.u])
    return form, spread


def _taken_from(declared: Declared, form: Form, borrow: Borrow) -> tuple[Declared, Spread | None]:
    item = form.fields.pop("from")
    with item.blame():
        column = parse(item.text())
        if not isinstance(column, Column):
            example = next((str(part) for part in walk(column) if isinstance(part, Column)), "dut.S11")
            raise RfuncError(
                "`from` takes one column, or one output of another budget",
                f"Write {{from: {example}}}, and calculate with it under `equations:`.",
            )
        if borrowed := borrow(column):
            taken = replace(declared.input, estimate=borrowed[1], origin=str(column))
            return replace(declared, input=taken, borrowed=borrowed[0]), None
        estimate = form.numbers.evaluate(column, item, repeats=False).values[0]
        source = form.numbers.source(column.file)
        stated = source.tables[0].column(column.key)
        key = stated.name
        u, correlation = split_covariance(source.covariance([key], form.numbers.sweep))
    if len(u) == 2 and not u.any(axis=1).all():
        text = f"{source.tables[0].data.name} states no variance for re or im of {key}, so it counts as exact"
        remedy = "Add the uncertainty under `components:`."
        form.numbers.notices.append(Notice("no_variance_stated", text, remedy, about=(declared.input.name,)))
    spread = Spread("normal", Normal(), u, correlation[0, 1] if len(u) == 2 else np.zeros(1))
    spread.polar = stated.polar
    if stated.dof is not None:
        spread.dof = _stated_dof(stated.dof, source, form.numbers.sweep)
    taken = replace(declared.input, estimate=estimate, unit=declared.input.unit or stated.unit)
    return replace(declared, input=taken, stated=(source, key)), spread


def _stated_dof(dof: np.ndarray, source: Source, sweep: np.ndarray | None) -> np.ndarray:
    """Between two frequencies of the file, the smaller of theirs."""
    table = source.tables[0]
    if table.grid is None or sweep is None:
        return dof[:1]
    closest, same = nearest_points(table.grid, sweep)
    above = np.minimum(np.searchsorted(table.grid, sweep), len(dof) - 1)
    return np.where(same, dof[closest], np.minimum(dof[above - 1], dof[above]))


def _error(
    name: str,
    input_name: str,
    form: Form,
    spread: Spread,
    estimate: np.ndarray,
    measured: bool,
    across: str,
    per_use: bool,
) -> Error:
    numbers, u, r, dof = form.numbers, spread.u, spread.r, spread.dof
    if len(u) == 2 and not np.iscomplexobj(estimate):
        raise form.item.error(
            "this error is complex, and its input is real", "Make the value complex with 0j."
        )
    if len(u) == 1 and np.iscomplexobj(estimate):
        if spread.readings is not None:
            remedy = "Give complex readings, or state this error as `u` with `dof`."
            raise form.item.error("these readings are real, and their input is complex", remedy)
        u = np.concatenate([u, u])
    if len(u) == 2 and form.size in ("u", "U", "half_width") and "r" in form.fields and not spread.polar:
        item = form.fields.pop("r")
        r = correlation_coefficient(item, numbers)
    if item_dof := form.take("dof"):
        dof = _dof(item_dof, numbers)
    error = Error(
        name,
        input_name,
        spread.dist,
        spread.shape,
        estimate if name == input_name else np.zeros(1, estimate.dtype),
        u,
        r,
        dof,
        measured=form.choice("role", "measured" if measured else "residual") == "measured",
        same=form.choice("across_frequency", across) == "same",
        readings=spread.readings,
        divisor=np.atleast_1d(spread.divisor),
        description=form.description,
        origin=input_name.rpartition("/")[0],
        per_use=form.choice("across_uses", "independent" if per_use else "same") == "independent",
        turn=polar_turn(u, r, estimate) if spread.polar else np.zeros(1),
    )
    form.finish()
    return error


def correlation_coefficient(item: Item, numbers: Numbers) -> np.ndarray:
    r = numbers.real(item)
    numbers.require(item, np.abs(r) <= 1, "a correlation coefficient is from -1 to 1", "Give it as a ratio.")
    return r


def _dof(item: Item, numbers: Numbers) -> np.ndarray:
    dof = numbers.unbounded(item)
    numbers.require(
        item, dof >= 0.1, "degrees of freedom are 0.1 or more", "Give n - 1 for n readings, or inf."
    )
    return dof
