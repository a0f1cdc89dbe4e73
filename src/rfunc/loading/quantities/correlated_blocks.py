"""Joining correlated errors into blocks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from rfunc import limits
from rfunc.budget.blocks import Block, Error, Loading, Term, take
from rfunc.budget.matrices import identity, split_covariance, symmetric_root
from rfunc.loading.quantities.correlations import Link, Relations, parts_of
from rfunc.loading.quantities.inputs import Declared
from rfunc.loading.quantities.shared_graph import points_of
from rfunc.loading.text.problems import ProblemList
from rfunc.names import spelled
from rfunc.units import point_text

# How far below zero round-off can take an eigenvalue: of our arithmetic, and of a file's printed digits.
_ROUND_OFF, _PRINTED = 1e-9, 1e-5


def join_errors(
    inputs: Sequence[Declared], relations: Relations, frequencies: np.ndarray | None, problems: ProblemList
) -> list[Block]:
    """The blocks at these frequencies. Their loadings have no variables yet."""
    errors = {
        error.name: error.take(points_of(declared.sweep, frequencies))
        for declared in inputs
        for error in declared.input.errors
    }
    owners = {error.name: declared for declared in inputs for error in declared.input.errors}
    links = [*relations.links, *_stated_links(inputs, frequencies)]
    block_of = _connected(errors, [*relations.groups, *([name for name, _ in link.parts] for link in links)])
    links_in: dict[int, list[Link]] = {}
    for link in links:
        links_in.setdefault(id(block_of[link.parts[0][0]]), []).append(link)
    group_of = {name: group for group in relations.groups for name in group}

    blocks = []
    for names in {id(names): names for names in block_of.values()}.values():
        # In the order of their names, so that the order of the inputs changes no random number.
        members = [errors[name] for name in sorted(names, key=spelled)]
        with problems.attempt():
            correlation = _correlation(members, links_in.get(id(names), []), frequencies, owners)
            blocks.append(_block(members, correlation, group_of))
    return sorted(blocks, key=lambda block: spelled(block.name))


def _connected(names: Iterable[str], ties: Iterable[list[str]]) -> dict[str, list[str]]:
    together = {name: [name] for name in names}
    for tie in ties:
        for name in tie[1:]:
            large, small = sorted([together[tie[0]], together[name]], key=len, reverse=True)
            if large is not small:
                large += small
                together |= dict.fromkeys(small, large)
    return together


def _stated_links(inputs: Sequence[Declared], frequencies: np.ndarray | None) -> list[Link]:
    """Inputs from one file keep their cross-covariance, whichever entry or budget of a chain names it."""
    by_file: dict[object, list[Declared]] = {}
    for declared in inputs:
        if declared.stated:
            source = declared.stated[0]
            by_file.setdefault(
                (source.tables[0].sha256, source.options.after, source.options.sheet), []
            ).append(declared)
    links = []
    for members in by_file.values():
        stated = [declared.stated for declared in members if declared.stated]
        source = max((source for source, _ in stated), key=lambda source: source.interpolate)
        matrix = split_covariance(source.covariance([column for _, column in stated], frequencies))[1]
        parts = parts_of([declared.main for declared in members if declared.main])
        links.append(Link(parts, matrix, frequencies, members[0].item))
    return links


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
