"""Exact derivatives, as further nodes of the graph. They can be differentiated again."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from rfunc.model.graph import Node, ancestors, dependents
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
