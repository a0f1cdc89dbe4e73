"""`rfunc.batch`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from rfunc.api.budgets import Number, Path
from rfunc.api.result import Result
from rfunc.inbox import nightly
from rfunc.inbox.arguments.request import SETTLE, read_manner, read_request
from rfunc.inbox.batch_reports import StatusReport
from rfunc.propagation.results import Progress


def batch(
    procedure: Path,
    *,
    files: Mapping[str, Path],
    overrides: Mapping[str, object] | None = None,
    items: Path | None = None,
    outputs: Path | Sequence[Path] = (),
    certificates: Path | Sequence[Path] = (),
    results: Path | None = None,
    table: str | None = None,
    settle: Number = SETTLE,
    force: bool = False,
    state: Path | None = None,
    methods: str | Sequence[str] | None = None,
    trials: Number | None = None,
    max_trials: Number | None = None,
    seed: Number | None = None,
    interval: str | None = None,
    digits: Number | None = None,
    p: Number | None = None,
    k: Number | None = None,
    type_a: str | None = None,
    frequency: str | Sequence[str] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Evaluate a procedure for each item of an inbox that has changed, as `rfunc batch` does.

    `{}` is an item's name in `files`, `overrides`, `outputs` (-o) and `certificates`:
    `batch("procedure.yaml", files={"runs": "inbox/{}.csv"}, outputs="reports/{}.html")`.
    The result's table has each item's status. A wrong item is a row of it; a wrong procedure raises.
    """
    request = read_request(
        procedure,
        files=files,
        overrides=overrides,
        items=items,
        outputs=outputs,
        certificates=certificates,
        results=results,
        table=table,
        frequency=frequency,
        methods=methods,
        trials=trials,
        max_trials=max_trials,
        seed=seed,
        interval=interval,
        digits=digits,
        p=p,
        k=k,
        type_a=type_a,
    )
    return Result(StatusReport(nightly.run(request, read_manner(settle, force, state, jobs, progress))))
