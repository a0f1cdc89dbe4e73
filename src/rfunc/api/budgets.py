"""`rfunc.load`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from rfunc.budget import resolved, selection
from rfunc.loading import load as loading
from rfunc.loading.data.file_cache import FileCache
from rfunc.loading.text.overrides import Verbatim

Path = str | os.PathLike[str]
Number = float | str  # a number, or its text as on the command line


@dataclass(frozen=True, repr=False)
class Budget(resolved.Budget):
    """A budget with its files read. It remembers what `load` replaced in it, for the provenance."""

    changes: dict[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<rfunc.Budget {self.name!r}>"


def load(
    path: Path, *, files: Mapping[str, Path] | None = None, overrides: Mapping[str, object] | None = None
) -> Budget:
    """Read a budget and its files; "-" is standard input.

    `files` replaces the paths of entries, as `--file` does: `{"dut": "today/*.s1p"}`.
    `overrides` replaces values, as `--set` does: `{"inputs.Gamma_D.u": 0.004}`.
    """
    return load_cached(path, files, overrides, FileCache())


def load_cached(
    path: Path, files: Mapping[str, Path] | None, overrides: Mapping[str, object] | None, cache: FileCache
) -> Budget:
    paths = {name: os.fspath(value) for name, value in (files or {}).items()}
    budget = loading.load(path, files=paths, overrides=overrides, cache=cache)
    parts = {part.name: getattr(budget, part.name) for part in fields(budget)}
    values = {key: x.value if isinstance(x, Verbatim) else x for key, x in (overrides or {}).items()}
    return Budget(**parts, changes={"file": paths, "set": values})


def prepare(
    source: resolved.Budget | Path, frequency: str | Sequence[str] | None
) -> tuple[resolved.Budget, dict[str, Any]]:
    """The budget at the chosen frequencies, and how it differs from its file."""
    budget = source if isinstance(source, resolved.Budget) else load(source)
    budget.require_outputs()
    wanted = [] if frequency is None else [str(item) for item in np.atleast_1d(frequency)]
    changes = budget.changes if isinstance(budget, Budget) else {}
    request = {"file": {}, "set": {}, **changes, "frequency": wanted}
    return selection.select(budget, wanted) if wanted else budget, request
