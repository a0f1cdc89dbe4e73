"""Exact derivatives, as further nodes of the graph. They can be differentiated again."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from rfunc.model.graph import Graph, Node, ancestors, dependents
from rfunc.model.operations import OPERATIONS


def partials(node: Node) -> Iterator[tuple[Node, Node | float]]:
    """Each operand, with the node's partial derivative by it."""
    return zip(node.operands, OPERATIONS[node.op].partials(node, *node.operands), strict=True)


def gradient(output: Node, by: Sequence[Node]) -> list[Node]:
    """Reverse mode: the derivatives by all variables for a few times the cost of the value."""
    moving = dependents([output], by)
    zero = output.graph.constant(0)
    adjoints = {output: output.graph.constant(1)}
    for node in reversed(ancestors([output])):
        if node.operands and node in moving and node in adjoints:
            for operand, partial in partials(node):
                if operand in moving:
                    adjoints[operand] = adjoints.get(operand, zero) + adjoints[node] * partial
    return [adjoints.get(variable, zero) for variable in by]


def tangents(nodes: Sequence[Node], direction: Mapping[Node, Node]) -> list[Node]:
    """Forward mode: how fast each node changes when the variables change at the rates in `direction`."""
    rates = dict(direction)
    for node in ancestors(nodes):
        if any(operand in rates for operand in node.operands):
            terms = (rates[operand] * partial for operand, partial in partials(node) if operand in rates)
            if not (rate := sum(terms, node.graph.constant(0))).equals(0):
                rates[node] = rate
    return [rates.get(node) or node.graph.constant(0) for node in nodes]


class Bound(NamedTuple):
    """What is known of a node's derivatives in some independent directions."""

    slope: Node  # at least the gradient's length
    curvature: Node  # at least the Hessian's Frobenius norm
    directions: int  # those in which it can move, as bits


def curvature_bounds(nodes: Sequence[Node], leaves: Mapping[Node, Bound]) -> list[Node]:
    """The chain rule on norms. They add, or add in quadrature where operands move in different directions."""
    zero = nodes[0].graph.constant(0)
    bounds, still = dict(leaves), Bound(zero, zero, 0)
    for node in ancestors(nodes):
        if not any(operand in bounds for operand in node.operands):
            continue
        first, second = _local_derivatives(node)
        each = [bounds.get(operand, still) for operand in node.operands]
        slopes = [first[i] * x.slope for i, x in enumerate(each)]
        own = [first[i] * x.curvature + second[i][i] * x.slope * x.slope for i, x in enumerate(each)]
        a, b = each[0], each[-1]
        mixed = second[0][1] * a.slope * b.slope if len(each) == 2 else zero
        if a.directions & b.directions or still in each:
            slope, curvature = sum(slopes, zero), sum(own, 2 * mixed)
        else:
            slope = sum((x * x for x in slopes), zero).apply("sqrt")
            curvature = sum((x * x for x in own), 2 * mixed * mixed).apply("sqrt")
        bounds[node] = Bound(slope, curvature, a.directions | b.directions)
    return [bounds.get(node, still).curvature for node in nodes]


def _local_derivatives(node: Node) -> tuple[list[Node], list[list[Node]]]:
    """The sizes of a node's first and second derivatives by its own operands."""
    operands, rows = _template(node.op, len(node.operands))
    bound = dict(zip(operands, node.operands, strict=True))
    first, *second = ([x.apply("abs") for x in node.graph.copy(row, bound)] for row in rows)
    return first, second


@cache
def _template(op: str, count: int) -> tuple[list[Node], list[list[Node]]]:
    graph = Graph()
    operands = [graph.variable(index) for index in range(count)]
    first = gradient(graph.apply(op, *operands), operands)
    return operands, [first, *(gradient(slope, operands) for slope in first)]
