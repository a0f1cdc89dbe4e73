"""`simultaneous:` and `correlations:`."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from rfunc.budget.blocks import Error
from rfunc.budget.matrices import split_covariance
from rfunc.budget.readings import sample_covariance
from rfunc.budget.shapes import Pooled
from rfunc.errors import nearest
from rfunc.loading.data.numbers import Numbers
from rfunc.loading.quantities.inputs import Declared, correlation_coefficient
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import AlreadyReported, ProblemList
from rfunc.names import spelled
from rfunc.notices import NOTE, Notice
from rfunc.units import point_text

Part = tuple[str, int]  # an error's name, and 0 for re or 1 for im


@dataclass(frozen=True)
class Link:
    """The correlation matrix of some real quantities, on the sweep of the budget that states it."""

    parts: list[Part]
    matrix: np.ndarray
    sweep: np.ndarray | None
    item: Item

    def among(self, names: Collection[str]) -> Link:
        rows = [row for row, (name, _) in enumerate(self.parts) if name in names]
        return replace(self, parts=[self.parts[row] for row in rows], matrix=self.matrix[np.ix_(rows, rows)])


@dataclass
class Relations:
    groups: list[list[str]] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)


def parts_of(errors: list[Error]) -> list[Part]:
    return [(error.name, part) for error in errors for part in range(error.size)]


def read_relations(
    fields: Mapping[str, Item], inputs: Mapping[str, Declared | None], numbers: Numbers, problems: ProblemList
) -> Relations:
    reader = _Reader(inputs, numbers)
    for key, read in (("simultaneous", reader.group), ("correlations", reader.correlation)):
        with problems.attempt():
            for item in fields[key].entries() if key in fields and fields[key].value is not None else ():
                with problems.attempt():
                    read(item)
    return reader.relations


class _Reader:
    def __init__(self, inputs: Mapping[str, Declared | None], numbers: Numbers):
        self.inputs, self.numbers = inputs, numbers
        self.relations = Relations()
        self.group_of: dict[str, Item] = {}
        self.pairs: set[frozenset[Part]] = set()

    def main(self, name: str, item: Item) -> tuple[Error, Declared]:
        if spelled(name) not in self.inputs:
            raise item.error(f"there is no input '{name}'", nearest(name, self.inputs, "The inputs are"))
        if (declared := self.inputs[spelled(name)]) is None:
            raise AlreadyReported
        if declared.main is None:
            raise item.error(
                f"{name} has no uncertainty of its own to correlate",
                "Components and other budgets' outputs are independent. Make a shared error an input.",
            )
        return declared.main, declared

    def group(self, item: Item) -> None:
        if not item.is_list or len(item.entries()) < 2:
            raise item.error(
                "a group is a list of two inputs or more", "Write `simultaneous: [[a, b], [c, d]]`."
            )
        errors = [self.main(entry.text("an input's name"), entry)[0] for entry in item.entries()]
        for error in errors:
            if error.name in self.group_of:
                raise item.error(f"{error.name} is in a group twice", "Join groups that share an input.")
            self.group_of[error.name] = item
        if len({isinstance(error.shape, Pooled) for error in errors}) > 1:
            cause = "only some inputs of this group have `dist: pooled`"
            raise item.error(cause, "A group is drawn as one: give it to all of them, or to none.")
        self._observed(item, [error for error in errors if error.readings])
        self.relations.groups.append([error.name for error in errors])
        if any((error.dof != errors[0].dof).any() for error in errors):
            names = ", ".join(error.name for error in errors)
            text = f"the simultaneous inputs {names} have different degrees of freedom"
            self.numbers.notices.append(Notice(NOTE, text, "The smallest counts for the whole group."))

    def _observed(self, item: Item, errors: list[Error]) -> None:
        """Readings in a group have their full sample covariance (GUM 5.2.3)."""
        series = [error.readings for error in errors if error.readings]
        if len(series) < 2:
            return
        for error, readings in zip(errors, series, strict=True):
            first, own = np.broadcast_arrays(series[0].counts, readings.counts)
            if (differ := first != own).any():
                raise item.error(
                    f"{errors[0].name} has {first[differ][0]} readings and {error.name} has "
                    f"{own[differ][0]}{point_text(self.numbers.sweep, differ)}",
                    "Inputs that are observed together have as many readings, in the same order.",
                )
        for (a, ours), (b, theirs) in combinations(zip(errors, series, strict=True), 2):
            if (differ := ours.misaligned(theirs)).any():
                raise item.error(
                    f"{a.name} and {b.name} lack different rows{point_text(self.numbers.sweep, differ)}",
                    "Inputs that are observed together must lack the same rows: `exclude` them from both.",
                )
        matrix = split_covariance(sample_covariance(series))[1]
        self.relations.links.append(Link(parts_of(errors), matrix, self.numbers.sweep, item))

    def _part(self, item: Item) -> tuple[Error, Declared, int]:
        name, _, suffix = item.text("an input's name").strip().partition(".")
        error, declared = self.main(name, item)
        if suffix not in (("re", "im") if error.size == 2 else ("",)):
            kind, remedy = (
                ("complex", f"Name {name}.re or {name}.im.") if error.size == 2 else ("real", f"Name {name}.")
            )
            raise item.error(f"{name} is {kind}, so '{item.text()}' cannot be correlated", remedy)
        return error, declared, int(suffix == "im")

    def correlation(self, item: Item) -> None:
        if not item.is_list:
            raise item.error("a correlation is a list [a, b, r]", "Write `correlations: [[a, b, 0.5]]`.")
        first, second, coefficient = item.entries("[a, b, r]", 3)
        (a, declared_a, i), (b, declared_b, j) = self._part(first), self._part(second)
        r = correlation_coefficient(coefficient, self.numbers)
        pair = frozenset([(a.name, i), (b.name, j)])
        if len(pair) == 1:
            raise item.error("a quantity cannot be correlated with itself", "Name two different ones.")
        grouped = a is b or (a.name in self.group_of and self.group_of[a.name] is self.group_of.get(b.name))
        one_file = declared_a.stated and declared_b.stated and declared_a.stated[0] is declared_b.stated[0]
        if (
            pair in self.pairs
            or (grouped and a.readings and b.readings)
            or (a is b and a.r.any())
            or one_file
        ):
            raise item.error(
                f"the correlation of {first.text()} and {second.text()} is given twice",
                "Remove this entry: an earlier one, `r`, the readings or the file gives it already.",
            )
        self.pairs.add(pair)
        if r.any():
            self._check_shapes(item, a, b)
            matrix = np.array([[np.ones_like(r), r], [r, np.ones_like(r)]])
            self.relations.links.append(Link([(a.name, i), (b.name, j)], matrix, self.numbers.sweep, item))

    def _check_shapes(self, item: Item, a: Error, b: Error) -> None:
        for error in (a, b):
            if isinstance(error.shape, Pooled) and (error.size == 2 or error.name in self.group_of):
                cause = f"{error.name} takes its joint distribution from pooled readings"
                raise item.error(cause, "Remove `dist: pooled`, or this correlation.")
        if a.shape.radial and b.shape.radial:
            between = sum({name for name, _ in pair} == {a.name, b.name} for pair in self.pairs)
            if a is b or between > 1:
                raise item.error(
                    f"the correlations of {a.name} and {b.name} cannot keep their circular shapes",
                    "Make what they share, such as an unknown phase, an input of its own.",
                )
