"""A budget with every file read and every number worked out.

The last axis of every array is the batch axis: the frequencies, or a simulation's experiments. It has
length 1 where a number is the same at every point.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rfunc.budget.blocks import Block, Error, take
from rfunc.budget.particulars import Certificate
from rfunc.budget.settings import Settings
from rfunc.errors import RfuncError
from rfunc.model.graph import Node, variables
from rfunc.notices import Accepted, Findings, Notice, findings
from rfunc.units import frequency_text, nearest_points


@dataclass(frozen=True)
class Input:
    name: str
    estimate: np.ndarray  # real or complex
    errors: tuple[Error, ...]  # its main part, then its components; none for an exact constant
    unit: str = ""
    description: str = ""
    origin: str = ""  # `earlier.K_D` where it is another budget's output

    def take(self, points: np.ndarray) -> Input:
        errors = tuple(error.take(points) for error in self.errors)
        return replace(self, estimate=take(self.estimate, points), errors=errors)


@dataclass(frozen=True)
class Output:
    name: str
    nodes: tuple[Node, ...]  # its value, or its re and im
    inputs: frozenset[str]  # the names of the inputs that it uses
    unit: str = ""
    description: str = ""
    limits: np.ndarray | None = None  # (2, points): lower and upper, infinite where there is none
    guard: float = 0.0
    decision: str = "binary"  # or `non-binary`
    cmc: np.ndarray | None = None  # the smallest expanded uncertainty that a certificate may state
    decimals: int | None = None  # of a certificate's numbers
    period: float = 0.0  # a whole turn in its unit, where it is known to be an angle

    def take(self, points: np.ndarray) -> Output:
        limits, cmc = (None if x is None else take(x, points) for x in (self.limits, self.cmc))
        return replace(self, limits=limits, cmc=cmc)

    @property
    def is_complex(self) -> bool:
        return len(self.nodes) == 2

    @cached_property
    def variables(self) -> set[int]:
        return {node.value for node in variables(self.nodes)}

    @property
    def quantities(self) -> list[str]:
        """The names of its real quantities."""
        return [f"{self.name}.re", f"{self.name}.im"] if self.is_complex else [self.name]


@dataclass(frozen=True)
class FileRecord:
    path: str
    sha256: str


@dataclass(frozen=True)
class Budget:
    name: str  # the file, as messages name it
    title: str
    models: tuple[str, ...]
    equations: dict[str, str]  # those that the outputs need, as written, each after those it uses
    inputs: tuple[Input, ...]  # those that the outputs need, an earlier budget's included
    outputs: tuple[Output, ...]
    settings: Settings
    frequencies: np.ndarray | None  # Hz, ascending; None for a single point without a frequency
    files: tuple[FileRecord, ...]  # everything read, the budget itself first
    read_from: dict[str, dict[str, tuple[str, ...]]]  # its own quantities -> entries of `files:` -> paths
    impedances: frozenset[float]  # the reference impedances that the files of the chain state
    notices: tuple[Notice, ...]
    accepted: Accepted
    certificate: Certificate

    estimates: np.ndarray  # (variables, points), always at full length
    blocks: tuple[Block, ...]
    sweep_points: int  # before any were selected

    references: tuple[float, ...] = ()  # the frequencies at which at() takes something
    simulated: Budget | None = None  # with `truth:`: this budget with all that its true values need
    true_nodes: tuple[Node, ...] = ()  # in that one: the true values, in the order of `nodes`

    @property
    def points(self) -> int:
        return self.estimates.shape[1]

    @property
    def plotted_points(self) -> list[int]:
        """The first, middle and last: where Monte Carlo keeps its densities, and reports draw them."""
        return sorted({0, self.points // 2, self.points - 1})

    @property
    def nodes(self) -> list[Node]:
        """The real quantities of all outputs, in the order in which results hold them."""
        return [node for output in self.outputs for node in output.nodes]

    @property
    def quantities(self) -> list[str]:
        return [name for output in self.outputs for name in output.quantities]

    @property
    def warnings(self) -> list[str]:
        return self.findings(self.notices).warnings

    @property
    def notes(self) -> list[str]:
        return self.findings(self.notices).all_notes

    def findings(self, notices: Iterable[Notice]) -> Findings:
        """These notices at its frequencies, and with what it accepts."""
        notices = list(notices)
        # What at() takes counts at every frequency, also where its own is not among them.
        for reference in self.references if self.frequencies is not None else ():
            if not _holds_at(self.frequencies, reference):
                place = f" (at the reference frequency, {frequency_text(reference)})"
                there = [x for x in notices if _holds_at(x.frequencies, reference)]
                notices += [
                    replace(x, text=x.text.removesuffix(".") + place, frequencies=None) for x in there
                ]
        return findings(notices, self.frequencies, self.accepted)

    def require_outputs(self) -> None:
        if not self.outputs:
            remedy = "Name it under `files:` in a budget that uses them, or give it `outputs:`."
            raise RfuncError("the budget has no outputs, only functions", remedy, self.name)

    def rows(self, output: Output) -> slice:
        """Where an output's quantities stand among `quantities`."""
        start = self.quantities.index(output.quantities[0])
        return slice(start, start + len(output.nodes))

    def take(self, points: np.ndarray) -> Budget:
        """The budget at these indices of the batch axis."""
        return replace(
            self,
            inputs=tuple(item.take(points) for item in self.inputs),
            outputs=tuple(output.take(points) for output in self.outputs),
            frequencies=None if self.frequencies is None else self.frequencies[points],
            estimates=self.estimates.take(points, axis=1),
            blocks=tuple(block.take(points) for block in self.blocks),
            simulated=self.simulated and self.simulated.take(points),
        )


def _holds_at(frequencies: np.ndarray | None, wanted: float) -> bool:
    return frequencies is not None and bool(nearest_points(np.sort(frequencies), np.array([wanted]))[1][0])
