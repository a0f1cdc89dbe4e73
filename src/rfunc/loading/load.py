"""From a path to a Budget."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace

from rfunc.budget.resolved import Budget, FileRecord, Output
from rfunc.loading.budget_file import open_budget, shorten_routes
from rfunc.loading.budget_quantities import read_quantities, read_truth
from rfunc.loading.certificate_section import read_certificate
from rfunc.loading.chain import BudgetFile, Chain
from rfunc.loading.data.file_cache import FileCache
from rfunc.loading.data_origins import data_origins
from rfunc.loading.gathered_notices import gathered_notices
from rfunc.loading.inherited_sweeps import share_sweeps
from rfunc.loading.quantities.numbering import assemble
from rfunc.loading.text.overrides import apply_overrides
from rfunc.names import spelled


def load(
    path: str | os.PathLike[str],
    *,
    files: Mapping[str, str] | None = None,
    overrides: Mapping[str, object] | None = None,
    cache: FileCache | None = None,
) -> Budget:
    """`files` replaces the paths of entries of `files:`, and `overrides` any value, by its dotted path."""
    chain = Chain(cache or FileCache())
    root = chain.document(os.fspath(path))
    apply_overrides(root, overrides or {}, files or {}, chain.document_to_change)
    with chain.problems.attempt():
        top = open_budget(chain, root, "", files or {})
        shorten_routes(top)
        share_sweeps(chain)
        named = (top.fields[key].value for key in ("inputs", "equations") if key in top.fields)
        chain.shared.plain_names = {
            spelled(name) for names in named if isinstance(names, dict) for name in names
        }
        for file in chain.files.values():
            read_quantities(chain, file)
        budget = _resolved(chain, top)
        true_outputs = read_truth(chain, top)
        simulated = _with_truth(chain, budget, top, true_outputs) if true_outputs else None
    chain.problems.raise_any()
    notices = tuple(gathered_notices(chain, top, budget, true_outputs))
    return replace(budget, notices=notices, simulated=simulated and replace(simulated, notices=notices))


def _resolved(chain: Chain, top: BudgetFile) -> Budget:
    title = top.fields.get("title")
    certificate = read_certificate(chain, top)
    assembled = assemble(chain.shared, chain.relations, top.outputs, top.sweep, chain.problems)
    tables = [
        table for file in chain.files.values() for x in file.sources.values() if x for table in x.tables
    ]
    offered = {function.heading: function.text for function in top.equations.functions.values()}
    return Budget(
        name=top.root.file,
        title=title.text("a title").strip() if title and title.value is not None else "",
        models=tuple(model.name for model in top.equations.models),
        equations=(chain.shared.functions if top.outputs else offered) | top.equations.lowered(),
        inputs=assembled.inputs,
        outputs=assembled.outputs,
        settings=top.settings,
        frequencies=top.sweep,
        files=tuple(FileRecord(*record) for record in chain.digests.items()),
        read_from=data_origins(top),
        impedances=frozenset(ohms for table in tables for ohms in table.data.reference_impedance or ()),
        notices=(),
        accepted={file.prefix: file.accepted for file in chain.files.values()},
        certificate=certificate,
        estimates=assembled.estimates,
        blocks=assembled.blocks,
        sweep_points=assembled.estimates.shape[1],
        references=tuple(chain.shared.references),
    )


def _with_truth(chain: Chain, budget: Budget, top: BudgetFile, true_outputs: list[Output]) -> Budget:
    both = assemble(chain.shared, chain.relations, [*top.outputs, *true_outputs], top.sweep, chain.problems)
    return replace(
        budget,
        inputs=both.inputs,
        outputs=both.outputs[: len(top.outputs)],
        estimates=both.estimates,
        blocks=both.blocks,
        true_nodes=tuple(node for output in both.outputs[len(top.outputs) :] for node in output.nodes),
    )
