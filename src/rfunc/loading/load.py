"""From a path to a Budget."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace

from rfunc.budget.resolved import Budget, FileRecord
from rfunc.loading.budget_file import read_budget
from rfunc.loading.certificate_section import read_certificate
from rfunc.loading.chain import BudgetFile, Chain
from rfunc.loading.checks import CHAIN_CHECKS, FILE_CHECKS
from rfunc.loading.data.file_cache import FileCache
from rfunc.loading.quantities.numbering import assemble
from rfunc.loading.quantities.shared_graph import points_of
from rfunc.loading.text.overrides import apply_overrides
from rfunc.notices import Notice


def load(
    path: str | os.PathLike[str],
    *,
    files: Mapping[str, str] | None = None,
    overrides: Mapping[str, object] | None = None,
    cache: FileCache | None = None,
) -> Budget:
    """`files` replaces the paths of entries of `files:`, and `overrides` any value, by its dotted path."""
    chain, path = Chain(cache or FileCache()), os.fspath(path)
    root = chain.document(path)
    apply_overrides(root, overrides or {})
    title = ""
    with chain.problems.attempt():
        if (item := root.mapping().get("title")) and item.value is not None:
            title = item.text("a title").strip()
        file = read_budget(chain, root, "", files or {})
        certificate = read_certificate(chain, file)
        assembled = assemble(chain.shared, chain.relations, file.outputs, file.sweep, chain.problems)
    chain.problems.raise_any()

    used = frozenset[str]().union(*(output.inputs for output in file.outputs))
    inputs = [declared for name, declared in chain.shared.inputs.items() if name in used]
    earlier = [each for each in chain.files.values() if each is not file]
    budget = Budget(
        name=root.file,
        title=title,
        models=tuple(model.name for model in file.equations.models),
        equations=file.equations.lowered(),
        inputs=tuple(declared.input.take(points_of(declared.sweep, file.sweep)) for declared in inputs),
        outputs=assembled.outputs,
        settings=file.settings,
        frequencies=file.sweep,
        files=tuple(FileRecord(*record) for record in chain.digests.items()),
        notices=(),
        accepted={each.prefix: each.accepted for each in chain.files.values()},
        certificate=certificate,
        estimates=assembled.estimates,
        blocks=assembled.blocks,
        sweep_points=assembled.estimates.shape[1],
    )
    notices = [notice for each in (file, *earlier) for notice in _own_notices(each, used)]
    notices += _unused(file, used)
    notices += [notice for check in CHAIN_CHECKS for notice in check(chain, budget)]
    return replace(budget, notices=tuple(notices))


def _own_notices(file: BudgetFile, used: frozenset[str]) -> Iterator[Notice]:
    """One budget's notices, in the names of the chain. An input that no output needs makes nothing wrong."""
    idle = {declared.input.name for declared in filter(None, file.inputs.values())} - used
    for notice in [*file.notices, *(notice for check in FILE_CHECKS for notice in check(file))]:
        about = tuple(file.prefix + name.removeprefix(file.prefix) for name in notice.about or [""])
        if not idle.issuperset(about):
            place = f"in {file.root.file}: " if file.prefix else ""
            yield replace(notice, text=place + notice.text, about=about)


def _unused(file: BudgetFile, used: frozenset[str]) -> Iterator[Notice]:
    for name in (x.input.name for x in file.inputs.values() if x and x.input.name not in used):
        text = f"the input {name} is unused: no output depends on it"
        yield Notice("unused_input", text, "Check the equations.", about=(name,))
