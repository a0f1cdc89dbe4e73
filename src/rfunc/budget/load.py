"""From a path to a Budget."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace

from rfunc.budget.assembly import assemble
from rfunc.budget.diagnostics import reading_notices
from rfunc.budget.overrides import apply_overrides
from rfunc.budget.registry import points_of
from rfunc.budget.resolved import Budget, FileRecord
from rfunc.budget.study import Chain, Study
from rfunc.notices import Notice


def load(
    path: str | os.PathLike[str],
    *,
    files: Mapping[str, str] | None = None,
    overrides: Mapping[str, object] | None = None,
) -> Budget:
    """`files` replaces the paths of entries of `files:`, and `overrides` any value, by its dotted path."""
    chain, path = Chain(), os.fspath(path)
    root = chain.document(path)
    apply_overrides(root, overrides or {})
    title = ""
    with chain.problems.attempt():
        if (item := root.mapping().get("title")) and item.value is not None:
            title = item.text("a title").strip()
        study = Study(chain, path, root, "", files or {})
        assembled = assemble(chain.registry, chain.relations, study.outputs, study.sweep, chain.problems)
    chain.problems.raise_any()

    used = frozenset[str]().union(*(output.inputs for output in study.outputs))
    inputs = [declared for name, declared in chain.registry.inputs.items() if name in used]
    budget = Budget(
        name=root.file,
        title=title,
        models=tuple(model.name for model in study.equations.models),
        equations=study.equations.lowered(),
        inputs=tuple(declared.input.take(points_of(declared.sweep, study.sweep)) for declared in inputs),
        outputs=assembled.outputs,
        settings=study.settings,
        frequencies=study.sweep,
        files=tuple(FileRecord(*record) for record in chain.digests.items()),
        notices=(),
        estimates=assembled.estimates,
        blocks=assembled.blocks,
        sweep_points=assembled.estimates.shape[1],
    )
    notices = [*study.all_notices(), *_unused(study, used), *reading_notices(budget)]
    for earlier in chain.studies.values():
        notices += [replace(x, text=f"in {earlier.root.file}: {x.text}") for x in earlier.all_notices()]
    return replace(budget, notices=tuple(notices))


def _unused(study: Study, used: frozenset[str]) -> list[Notice]:
    names = [x.input.name for x in study.inputs.values() if x and x.input.name not in used]
    if not names:
        return []
    text = (
        f"the input {names[0]} is unused" if len(names) == 1 else f"the inputs {', '.join(names)} are unused"
    )
    return [
        Notice(f"{text}: no output depends on {'it' if len(names) == 1 else 'them'}", "Check the equations.")
    ]
