"""`rfunc.compare`."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace

from rfunc.api.budgets import Budget, Number, Path, load_cached
from rfunc.api.result import Result
from rfunc.budget.settings import Settings
from rfunc.errors import RfuncError
from rfunc.extensions import kind_of
from rfunc.laboratory import comparison
from rfunc.loading.data.file_cache import Content, FileCache
from rfunc.loading.stated_results import stated_results
from rfunc.propagation.results import Progress
from rfunc.report.of_comparison import ComparisonReport


def compare(
    first: Budget | Result | Path,
    *others: Budget | Result | Path,
    pairs: Mapping[str, str] | None = None,
    same: str | Sequence[str] = (),
    k: Number | None = None,
    frequency: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Set the first against each of the others: budgets, results, saved results or digital certificates.

    `pairs` gives the others' name for an output of the first. `same` names rows that are one error in both.
    """
    if not others:
        raise RfuncError("a comparison needs two files or more", "Name the new result, and then the earlier.")
    factor = Settings().override(k=k).k or 2.0
    rows, wanted = ([each] if isinstance(each, str) else list(each or ()) for each in (same, frequency))
    cache = FileCache()
    operands = [_operand(source, place, cache) for place, source in enumerate((first, *others), 1)]
    outcome = comparison.compare(operands, pairs or {}, rows, factor, wanted, jobs, progress)
    return Result(ComparisonReport(outcome, {"pair": pairs or {}, "same": rows, "frequency": wanted}))


def _operand(source: Budget | Result | Path, place: int, cache: FileCache) -> comparison.Operand:
    if isinstance(source, Result):
        raw = source.to_json().encode()
        content = Content(f"<result {place}>", raw, hashlib.sha256(raw).hexdigest())
        return comparison.Operand(content.name, stated_results(content, cache))
    if not isinstance(source, Budget):
        if (path := os.fspath(source)) != "-" and kind_of(path) != "budget":
            return comparison.Operand(path, stated_results(cache.content(path), cache))
        source = load_cached(path, None, None, cache)
    source.require_outputs()
    return comparison.Operand(source.name, {x.name: replace(source, outputs=(x,)) for x in source.outputs})
