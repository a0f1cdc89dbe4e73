"""A graph of real operations in which equal subexpressions are one node."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from rfunc.model.operations import OPERATIONS


class Node:
    __slots__ = ("graph", "index", "op", "operands", "value")

    def __init__(self, graph: Graph, op: str, operands: tuple[Node, ...], value: Any):
        self.graph, self.op, self.operands = graph, op, operands
        self.value = value  # a constant's number, or a variable's key
        self.index = len(graph)  # operands always come earlier

    def equals(self, number: float) -> bool:
        return self.op == "constant" and self.value == number

    def apply(self, op: str, *others: Node | float) -> Node:
        return self.graph.apply(op, self, *others)

    def __add__(self, other: Node | float) -> Node:
        return self.graph.apply("add", self, other)

    def __sub__(self, other: Node | float) -> Node:
        return self.graph.apply("sub", self, other)

    def __rsub__(self, other: float) -> Node:
        return self.graph.apply("sub", other, self)

    def __mul__(self, other: Node | float) -> Node:
        return self.graph.apply("mul", self, other)

    def __truediv__(self, other: Node | float) -> Node:
        return self.graph.apply("div", self, other)

    def __rtruediv__(self, other: float) -> Node:
        return self.graph.apply("div", other, self)

    def __neg__(self) -> Node:
        return self.graph.apply("neg", self)

    __radd__ = __add__
    __rmul__ = __mul__


class Graph:
    def __init__(self) -> None:
        self._nodes: dict[Hashable, Node] = {}

    def __len__(self) -> int:
        return len(self._nodes)

    def constant(self, number: float) -> Node:
        # Adding zero turns -0.0 into 0.0, so that the sign of a zero never picks a branch of atan2.
        return self._node("constant", (), float(number) + 0.0)

    def variable(self, key: Hashable) -> Node:
        return self._node("variable", (), key)

    def apply(self, op: str, *values: Node | float) -> Node:
        operands = tuple([value if isinstance(value, Node) else self.constant(value) for value in values])
        a, b = operands[0], operands[-1]  # no operation has more
        if a.op == b.op == "constant":
            with np.errstate(all="ignore"):
                return self.constant(OPERATIONS[op].ufunc(*(operand.value for operand in operands)))
        if op in ("add", "mul") and a.index > b.index:
            a, b = operands = b, a
        return self._simplified(op, a, b) or self._node(op, operands, None)

    def _node(self, op: str, operands: tuple[Node, ...], value: Any) -> Node:
        key = op, operands, value
        if (node := self._nodes.get(key)) is None:
            node = self._nodes[key] = Node(self, op, operands, value)
        return node

    def _simplified(self, op: str, a: Node, b: Node) -> Node | None:
        """Identities that spare work, above all on the zero parts of real numbers and of derivatives."""
        if op in ("add", "mul") and a.op == "constant":
            a, b = b, a
        if (op in ("add", "sub") and b.equals(0)) or (op in ("mul", "div", "pow") and b.equals(1)):
            return a
        if op == "mul" and b.equals(0):
            return b
        if (op == "mul" and b.equals(-1)) or (op == "sub" and a.equals(0)):
            return -a if op == "mul" else -b
        if op == "pow" and b.equals(0):
            return self.constant(1)
        if op == "mul" and a is b:
            return a.apply("square")
        if op == "square" and a.op in ("abs", "neg"):
            return a.operands[0].apply("square")
        if (op, a.op) in (("neg", "neg"), ("square", "magnitude")):
            return a.operands[0]
        if op in ("add", "sub") and b.op == "neg":
            return a.apply("sub" if op == "add" else "add", b.operands[0])
        if op == "add" and a.op == "neg":
            return b - a.operands[0]
        return None

    def copy(self, nodes: Iterable[Node], replacements: Mapping[Node, Node]) -> list[Node]:
        """These nodes, of this graph or another, built here with some of their ancestors replaced."""
        nodes = list(nodes)
        copies = dict(replacements)
        for node in ancestors(nodes, stop=replacements):
            if node not in copies:
                operands = [copies[operand] for operand in node.operands]
                copies[node] = (
                    self.apply(node.op, *operands) if operands else self._node(node.op, (), node.value)
                )
        return [copies[node] for node in nodes]


class Structure:
    """Some nodes as the key of a cache: equal for those that any graph builds by the same operations."""

    def __init__(self, nodes: Iterable[Node]):
        self.nodes = list(nodes)
        place = {node: index for index, node in enumerate(ancestors(self.nodes))}
        steps = ((node.op, node.value, *(place[x] for x in node.operands)) for node in place)
        self._key = *steps, *(place[node] for node in self.nodes)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Structure) and self._key == other._key


def ancestors(nodes: Iterable[Node], stop: Collection[Node] = ()) -> list[Node]:
    """The nodes and all that they need, operands first, without looking behind those in `stop`."""
    order: dict[Node, None] = {}
    pending = [(node, False) for node in reversed(list(nodes))]
    while pending:
        node, ready = pending.pop()
        if node in order:
            continue
        if ready or not node.operands or node in stop:
            order[node] = None
        else:
            pending.append((node, True))
            pending += [(operand, False) for operand in reversed(node.operands)]
    return list(order)


def variables(nodes: Iterable[Node]) -> list[Node]:
    return [node for node in ancestors(nodes) if node.op == "variable"]


def nominals(nodes: Iterable[Node]) -> list[Node]:
    return [node for node in ancestors(nodes) if node.op == "nominal"]


def dependents(nodes: Iterable[Node], sources: Collection[Node]) -> set[Node]:
    """Those among the nodes and their ancestors that move when a source does."""
    moving = set(sources)
    for node in ancestors(nodes):
        if node.op != "nominal" and not moving.isdisjoint(node.operands):
            moving.add(node)
    return moving
