"""Running the reference cases, and judging what comes out."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import rfunc
from rfunc.propagation.results import Progress
from rfunc.selftest.catalogue import Case, Check, Run

_COMMANDS: dict[str, Callable[..., rfunc.Result]] = {
    "evaluate": rfunc.evaluate,
    "coverage": rfunc.coverage,
    "certificate": rfunc.certificate,
}


@dataclass(frozen=True)
class Finding:
    case: Case
    run: Run
    check: Check
    obtained: float | str | None
    error: str = ""  # why nothing was obtained

    @property
    def passed(self) -> bool:
        if self.check.tolerance and isinstance(self.obtained, float | int):
            return abs(self.obtained - float(self.check.expected)) <= float(self.check.tolerance)
        return self.obtained == self.check.expected


def run_cases(cases: Sequence[Case], progress: Progress | None = None) -> list[Finding]:
    findings: list[Finding] = []
    for done, case in enumerate(cases, 1):
        # Real files, so that a case takes the same path through the readers as a user's budget.
        with TemporaryDirectory(prefix="rfunc-selftest-") as folder:
            for name, text in case.files.items():
                Path(folder, name).write_text(text, encoding="utf-8")
            for run in case.runs:
                findings += _findings(case, run, Path(folder, "budget.yaml"))
        if progress:
            progress("selftest", done / len(cases))
    return findings


def _findings(case: Case, run: Run, path: Path) -> Iterator[Finding]:
    try:
        result = _COMMANDS[run.command](rfunc.load(path, overrides=run.overrides), **run.options)
        values, error = [_look_up(result, check) for check in run.checks], ""
    except Exception as fault:  # a damaged installation may raise anything; the other cases must still run
        values, error = [None] * len(run.checks), f"{type(fault).__name__}: {fault}"
    return (Finding(case, run, check, value, error) for check, value in zip(run.checks, values, strict=True))


def _look_up(result: rfunc.Result, check: Check) -> float | str | None:
    words = check.row.split()
    rows = [row for row in result.table(check.table) if all(word in row.values() for word in words)]
    if len(rows) != 1:
        raise LookupError(f"the {check.table} table has {len(rows)} rows for {check.row}")
    return rows[0][check.column]
