"""Real and complex arithmetic on nodes."""

from __future__ import annotations

from dataclasses import dataclass

from rfunc.model.graph import Graph, Node


@dataclass(frozen=True)
class Value:
    """A real quantity, or a complex one as two real nodes. `0j` is complex: the type is not the value."""

    parts: tuple[Node, ...]

    @classmethod
    def of(cls, *parts: Node) -> Value:
        return cls(parts)

    @classmethod
    def constant(cls, graph: Graph, number: complex) -> Value:
        numbers = (number.real, number.imag) if isinstance(number, complex) else (number,)
        return cls(tuple(map(graph.constant, numbers)))

    @property
    def is_complex(self) -> bool:
        return len(self.parts) == 2

    @property
    def re(self) -> Node:
        return self.parts[0]

    @property
    def im(self) -> Node:
        return self.parts[1] if self.is_complex else self.re.graph.constant(0)

    @property
    def abs2(self) -> Node:
        return self.re * self.re + self.im * self.im

    def _lift(self, other: Value | complex) -> Value:
        return other if isinstance(other, Value) else Value.constant(self.re.graph, other)

    def _result(self, other: Value, re: Node, im: Node) -> Value:
        return Value((re, im) if self.is_complex or other.is_complex else (re,))

    def __add__(self, other: Value | complex) -> Value:
        b = self._lift(other)
        return self._result(b, self.re + b.re, self.im + b.im)

    def __sub__(self, other: Value | complex) -> Value:
        b = self._lift(other)
        return self._result(b, self.re - b.re, self.im - b.im)

    def __rsub__(self, other: complex) -> Value:
        return self._lift(other) - self

    def __mul__(self, other: Value | complex) -> Value:
        b = self._lift(other)
        return self._result(b, self.re * b.re - self.im * b.im, self.re * b.im + self.im * b.re)

    def __truediv__(self, other: Value | complex) -> Value:
        b = self._lift(other)
        if b.im.equals(0):
            return self._result(b, self.re / b.re, self.im if self.im.equals(0) else self.im / b.re)
        product = self * Value.of(b.re, -b.im)
        return Value.of(product.re / b.abs2, product.im / b.abs2)

    def __rtruediv__(self, other: complex) -> Value:
        return self._lift(other) / self

    def __neg__(self) -> Value:
        return Value(tuple(-part for part in self.parts))

    __radd__ = __add__
    __rmul__ = __mul__
