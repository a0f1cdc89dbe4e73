"""Joining correlated errors into blocks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rfunc import limits
from rfunc.budget.blocks import Block, Error, Loading, Term, take
from rfunc.budget.matrices import identity, split_covariance, symmetric_root
from rfunc.budget.shapes import Pooled
from rfunc.budget.ties import connected
from rfunc.loading.quantities.correlations import Link, Relations, parts_of
from rfunc.loading.quantities.inputs import Declared, Use
from rfunc.loading.quantities.shared_graph import SharedGraph, points_of
from rfunc.loading.text.problems import ProblemList
from rfunc.names import spelled
from rfunc.units import point_text

# How far below zero round-off can take an eigenvalue: of our arithmetic, and of a file's printed digits.
_ROUND_OFF, _PRINTED = 1e-9, 1e-5


def join_errors(
    shared: SharedGraph, relations: Relations, frequencies: np.ndarray | None, problems: ProblemList
) -> list[Block]:
    """The blocks at these frequencies. Their loadings have no variables yet."""
    inputs = list(shared.inputs.values())
    errors = {
        error.name: error.take(points_of(declared.sweep, frequencies))
        for declared in inputs
        for error in declared.input.errors
    }
    owners = {error.name: declared for declared in inputs for error in declared.input.errors}
    relations = _with_uses(_with_stated(relations, inputs, frequencies), shared.use_errors, errors)
    links = relations.links
    joined = connected(errors, [*relations.groups, *([name for name, _ in link.parts] for link in links)])
    block_of = {name: index for index, names in enumerate(joined) for name in names}
    links_in: dict[int, list[Link]] = {}
    for link in links:
        links_in.setdefault(block_of[link.parts[0][0]], []).append(link)
    group_of = {name: group for group in relations.groups for name in group}

    blocks = []
    for index, names in enumerate(joined):
        # In the order of their names, so that the order of the inputs changes no random number.
        members = [errors[name] for name in sorted(names, key=spelled)]
        with problems.attempt():
            _check_uses(members, owners)
            correlation = _correlation(members, links_in.get(index, []), frequencies, owners)
            blocks.append(_block(members, correlation, group_of))
    return sorted(blocks, key=lambda block: spelled(block.name))


def _with_stated(
    relations: Relations, inputs: Sequence[Declared], frequencies: np.ndarray | None
) -> Relations:
    """Inputs from one file keep their cross-covariance, whichever entry or budget of a chain names it."""
    by_file: dict[object, list[Declared]] = {}
    for declared in inputs:
        if declared.stated and not declared.use:
            by_file.setdefault(declared.stated[0].stating(frequencies), []).append(declared)
    groups, links = list(relations.groups), list(relations.links)
    for members in by_file.values():
        stated = [declared.stated for declared in members if declared.stated]
        source = max((source for source, _ in stated), key=lambda source: bool(source.interpolate))
        # Another budget's reference frequency may lie beyond the file, and nothing of it is used there.
        grid = source.tables[0].grid
        within = frequencies if grid is None or frequencies is None else frequencies.clip(grid[0], grid[-1])
        matrix = split_covariance(source.covariance([column for _, column in stated], within))[1]
        errors = [declared.main for declared in members if declared.main]
        link = Link(parts_of(errors), matrix, frequencies, members[0].item)
        if all(np.isinf(error.dof).all() for error in errors):
            links.append(link)
            continue
        # Those that are not correlated stay apart, each with its own degrees of freedom.
        ties = ([link.parts[i][0], link.parts[j][0]] for i, j in np.argwhere(matrix.any(axis=2)))
        for names in connected((error.name for error in errors), ties):
            links.append(link.among(names))
            first, *others = (error.dof for error in errors if error.name in names)
            grouped = any(name in group for name in names for group in groups)
            if others and not grouped and all(np.allclose(first, dof, rtol=1e-9) for dof in others):
                groups.append(names)  # they rest on the same observations
    return Relations(groups, links)


def _with_uses(
    relations: Relations, copies: Mapping[tuple[str, Use], str], errors: dict[str, Error]
) -> Relations:
    """Within each use of a function, the copies of errors go together as the errors themselves do."""
    links = list(relations.links)
    for use in dict.fromkeys(use for _, use in copies):
        for link in relations.links:
            if names := {name for name, _ in link.parts if (name, use) in copies}:
                own = link.among(names)
                links.append(replace(own, parts=[(copies[name, use], part) for name, part in own.parts]))
    group_of = {name: tuple(group) for group in relations.groups for name in group}
    together: dict[object, list[str]] = {}
    for (name, use), copy in copies.items():
        group = group_of.get(name, (name,))
        # All uses share one estimate of an error's u, so its degrees of freedom count once.
        estimated = any(np.isfinite(errors[member].dof).any() for member in group)
        apart = not estimated or isinstance(errors[name].shape, Pooled)
        together.setdefault((group, use if apart else None), []).append(copy)
    return Relations(relations.groups + [group for group in together.values() if len(group) > 1], links)


def _check_uses(errors: list[Error], owners: dict[str, Declared]) -> None:
    for error in errors:
        if error.per_use != errors[0].per_use:
            raise owners[error.name].item.error(
                f"{errors[0].name} and {error.name} are correlated, and differ in `across_uses`",
                "Give both the same, or make the part that all uses share a component.",
            )


def _correlation(
    errors: list[Error], links: list[Link], frequencies: np.ndarray | None, owners: dict[str, Declared]
) -> np.ndarray:
    row = {part: index for index, part in enumerate(parts_of(errors))}
    patches = [
        ([row[part] for part in x.parts], take(x.matrix, points_of(x.sweep, frequencies))) for x in links
    ]
    points = max([len(error.r) for error in errors] + [patch.shape[-1] for _, patch in patches])
    if len(row) ** 2 * points > limits.VALUES:
        cause = f"the correlation matrices along the sweep exceed the limit of {limits.VALUES} numbers"
        raise owners[errors[0].name].item.error(cause, "Split the sweep.")
    matrix = np.repeat(identity(len(row)), points, axis=2)
    for error in errors:
        if error.size == 2:
            re, im = row[error.name, 0], row[error.name, 1]
            matrix[re, im] = matrix[im, re] = error.r
    for rows, patch in patches:
        matrix[np.ix_(rows, rows)] = patch
    if links:
        tolerance = _PRINTED if any(owners[error.name].stated for error in errors) else _ROUND_OFF
        _check_possible(matrix, errors, links[-1], frequencies, tolerance)
    return matrix


def _check_possible(
    matrix: np.ndarray, errors: list[Error], link: Link, frequencies: np.ndarray | None, tolerance: float
) -> None:
    smallest = np.linalg.eigvalsh(np.moveaxis(matrix, -1, 0))[:, 0]
    if (impossible := smallest < -tolerance).any():
        raise link.item.error(
            f"the correlations of {', '.join(error.name for error in errors)} contradict each other"
            f"{point_text(frequencies, impossible)}: their matrix is not positive semi-definite "
            f"(an eigenvalue is {smallest[impossible][0]:.2g})",
            "Check the signs, and that no correlated pair is left out.",
        )


def _block(errors: list[Error], correlation: np.ndarray, group_of: dict[str, list[str]]) -> Block:
    index = {error.name: position for position, error in enumerate(errors)}
    groups = dict.fromkeys(tuple(group_of.get(error.name, [error.name])) for error in errors)
    terms = tuple(Term("+".join(group), tuple(index[name] for name in group)) for group in groups)
    u = np.array(np.broadcast_arrays(*(row for error in errors for row in error.u)))
    correlated = bool((correlation != identity(len(u))).any())
    root = symmetric_root(correlation) if correlated else identity(len(u))
    return Block(tuple(errors), terms, (Loading((), u, root),), correlated)
