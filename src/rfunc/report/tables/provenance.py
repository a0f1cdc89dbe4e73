"""What a result was made from. It holds no time, so that the same run gives the same bytes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from rfunc.propagation.results import Coverage, Evaluation
from rfunc.report.tables.plain_values import plain
from rfunc.version import VERSION


def provenance(outcome: Evaluation | Coverage, request: Mapping[str, Any]) -> dict[str, Any]:
    """`request` holds what was asked for beside the budget: `file`, `set` and `frequency`."""
    record: dict[str, Any] = {
        "rfunc": VERSION,
        "numpy": np.__version__,
        "title": outcome.budget.title,
        "settings": asdict(outcome.settings),
        "files": [asdict(file) for file in outcome.budget.files],
        "options": request,
        "units": {output.name: output.unit for output in outcome.budget.outputs if output.unit},
    }
    if isinstance(outcome, Coverage):
        # The budget's own trials play no part in a simulation.
        mcm = outcome.methods.get("mcm")
        record["settings"] |= {"trials": mcm.trials if mcm else None, "max_trials": None}
        record["coverage"] = {
            "experiments": {method: result.experiments for method, result in outcome.methods.items()},
            "dof": "effective" if outcome.dof is None else outcome.dof,
            "ignore_correlation": outcome.ignore_correlation,
        }
    return plain(record)
