"""What the numbers of one budget can refer to: its sweep and its files."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from rfunc.errors import RfuncError, nearest
from rfunc.loading.data.formulas.series import Series
from rfunc.loading.data.sources import Source
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import AlreadyReported
from rfunc.model.formula import Formula, parse
from rfunc.names import spelled
from rfunc.notices import Notice, notice_where
from rfunc.units import point_text


@dataclass
class Scope:
    sweep: np.ndarray | None
    sources: Mapping[str, Source | None]  # by spelled name; None where the file could not be used
    budgets: frozenset[str]  # the spelled names of entries that are budgets
    notices: list[Notice]
    sweep_known: bool = True
    band: np.ndarray | None = None  # the points at which a number will be used, where not at all
    unit: str = ""  # of the input being read, which may show it to be an angle
    is_value: bool = True  # and not an uncertainty, a limit or the like
    written_out: Callable[[Formula], Formula] = lambda formula: formula  # without the budget's own functions
    # For the checks: the values that were interpolated, and the repeats that mean() reduced.
    interpolated: list[tuple[Item, Series]] = field(default_factory=list)
    reduced: list[tuple[Item, Series]] = field(default_factory=list)

    def formula(self, text: str) -> Formula:
        try:
            return self.written_out(parse(text))
        except RecursionError:
            raise RfuncError("the functions are nested too deeply", "Use fewer of them.") from None

    def require(self, item: Item, holds: np.ndarray, cause: str, remedy: str) -> None:
        holds = holds if self.band is None else holds | ~self.band
        if not holds.all():
            raise item.error(cause + point_text(self.sweep, ~holds), remedy)

    def notice(self, item: Item, kind: str, holds: np.ndarray, text: str, remedy: str = "") -> None:
        holds = holds if self.band is None else holds & self.band
        self.notices.extend(notice_where(kind, holds, self.sweep, text, remedy, item.owner))

    def frequency(self) -> np.ndarray:
        if not self.sweep_known:
            raise AlreadyReported
        if self.sweep is None:
            raise RfuncError("this needs a frequency, and the budget has none", "Add `frequencies: [1 GHz]`.")
        return self.sweep

    def source(self, name: str) -> Source:
        if spelled(name) in self.budgets:
            raise RfuncError(f"'{name}' is a budget", f"Take its output with {{from: {name}.OUTPUT}}.")
        if spelled(name) not in self.sources:
            remedy = nearest(name, self.sources, "The files are") or "Name it under `files:`."
            raise RfuncError(f"there is no file '{name}'", remedy)
        source = self.sources[spelled(name)]
        if source is None or not self.sweep_known:
            raise AlreadyReported
        return source
