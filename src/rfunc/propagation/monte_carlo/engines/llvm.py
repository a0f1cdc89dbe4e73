"""Writing LLVM's intermediate representation with Python's operators, and compiling it by llvmlite."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import binding

# Either error leaves the work to NumPy.
if binding.llvm_version_info < (20,):
    raise ImportError("llvmlite is older than 0.45")
binding.check_jit_execution()

INTEGER, REAL, POINTER = "i64", "double", "ptr"
_compiling = threading.Lock()


def vector(lanes: int, of: str = REAL) -> str:
    return f"<{lanes} x {of}>"


@dataclass(frozen=True)
class Register:
    """A value in a function. A pointer counts in words of eight bytes."""

    code: Code
    type: str
    name: str

    def __str__(self) -> str:
        return f"{self.type} {self.name}"

    @property
    def lanes(self) -> int:
        return int(self.type[1:].split()[0]) if self.type.startswith("<") else 1

    def apply(self, instruction: str, other: Register | int, result: str = "") -> Register:
        operand = other.name if isinstance(other, Register) else other
        return self.code.emit(result or self.type, f"{instruction} {self}, {operand}")

    def _arithmetic(self, instruction: str, other: Register | int) -> Register:
        return self.apply("f" * (REAL in self.type) + instruction, other)

    def __add__(self, other: Register | int) -> Register:
        if self.type != POINTER:
            return self._arithmetic("add", other)
        words = other if isinstance(other, Register) else f"{INTEGER} {other}"
        return self.code.emit(POINTER, f"getelementptr {REAL}, {self}, {words}")

    def __sub__(self, other: Register | int) -> Register:
        return self._arithmetic("sub", other)

    def __mul__(self, other: Register | int) -> Register:
        return self._arithmetic("mul", other)

    def __truediv__(self, other: Register) -> Register:
        return self._arithmetic("div", other)

    def __and__(self, other: Register | int) -> Register:
        return self.apply("and", other)

    def __invert__(self) -> Register:
        """Of a vector of truth values."""
        return self.compare("eq", self.code.zero(self.type))

    def compare(self, relation: str, other: Register | int) -> Register:
        truth = vector(self.lanes, "i1") if self.lanes > 1 else "i1"
        return self.apply(f"{'fcmp' if REAL in self.type else 'icmp'} {relation}", other, truth)

    def choose(self, yes: Register, no: Register) -> Register:
        return self.code.emit(yes.type, f"select {self}, {yes}, {no}")

    def at_most(self, other: Register) -> Register:
        return self.compare("olt" if REAL in self.type else "slt", other).choose(self, other)

    def at_least(self, other: Register) -> Register:
        return self.compare("ogt" if REAL in self.type else "sgt", other).choose(self, other)

    def as_integer(self) -> Register:
        """Truth values as an integer, the first in its lowest bit."""
        packed = self.code.emit(f"i{self.lanes}", f"bitcast {self} to i{self.lanes}")
        return self.code.emit(INTEGER, f"zext {packed} to {INTEGER}")

    def count(self) -> Register:
        """Of the lanes that are true."""
        return self.as_integer().intrinsic("ctpop")

    def intrinsic(self, name: str, *others: Register | str) -> Register:
        suffix = INTEGER if self.type == INTEGER else f"v{self.lanes}f64"
        return self.code.intrinsic(self.type, f"{name}.{suffix}", self, *others)

    def spread(self, lanes: int) -> Register:
        """The same number in every lane."""
        wide = vector(lanes)
        first = self.code.emit(wide, f"insertelement {wide} poison, {self}, i32 0")
        return self.code.emit(wide, f"shufflevector {first}, {first}, {vector(lanes, 'i32')} zeroinitializer")

    def load(self, type: str = REAL) -> Register:
        return self.code.emit(type, f"load {type}, {self}, align 8")

    def store(self, value: Register) -> None:
        self.code.lines.append(f"store {value}, {self}, align 8")

    def store_chosen(self, values: Register, chosen: Register, processor: Processor) -> None:
        """Side by side, without a branch. What follows them is spoilt, up to the length of the vector."""
        code = self.code
        if processor.has_avx512:
            # Not straight to memory, which is very slow on some processors.
            name = f"x86.avx512.mask.compress.v{values.lanes}f64"
            self.store(code.intrinsic(values.type, name, values, values, chosen))
            return
        place, bits = self, chosen.as_integer()
        for lane in range(values.lanes):
            place.store(code.emit(REAL, f"extractelement {values}, i32 {lane}"))
            place += bits.apply("lshr", lane) & 1

    def increase(self, by: Register) -> None:
        self.store(self.load(by.type) + by)

    def field(self, record: np.dtype, name: str) -> Register:
        assert record.fields
        return self + record.fields[name][1] // 8


class Code:
    """One function that returns nothing. Its arguments are in `given`."""

    def __init__(self, name: str, arguments: dict[str, str]):
        self.given = {key: Register(self, type, f"%{key}") for key, type in arguments.items()}
        self.lines: list[str] = []
        self._entry = [f"define void @{name}({', '.join(map(str, self.given.values()))}) nounwind {{"]
        self.declarations: dict[str, None] = {}

    def __str__(self) -> str:
        return "\n".join([*self._entry, *self.lines, "ret void", "}"])

    def emit(self, type: str, instruction: str) -> Register:
        result = Register(self, type, f"%v{len(self.lines)}")
        self.lines.append(f"{result.name} = {instruction}")
        return result

    def zero(self, type: str = INTEGER) -> Register:
        return Register(self, type, "zeroinitializer")

    def whole(self, number: int) -> Register:
        return Register(self, INTEGER, str(number))

    def real(self, text: str) -> Register:
        return Register(self, REAL, text)

    def infinity(self) -> Register:
        return self.real("0x7FF0000000000000")

    def intrinsic(self, type: str, name: str, *operands: Register | str, flags: str = "") -> Register:
        types = (x.type if isinstance(x, Register) else x.split()[0] for x in operands)
        self.declarations[f"declare {type} @llvm.{name}({', '.join(types)})"] = None
        return self.emit(type, f"call {flags} {type} @llvm.{name}({', '.join(map(str, operands))})")

    def call(self, function: Register, *arguments: Register) -> None:
        self.lines.append(f"call void {function.name}({', '.join(map(str, arguments))})")

    def variable(self, initial: Register) -> Register:
        """A pointer to a value that changes. The compiler keeps it in a register."""
        pointer = Register(self, POINTER, f"%m{len(self._entry)}")
        self._entry.append(f"{pointer.name} = alloca {initial.type}")
        pointer.store(initial)
        return pointer

    def new_block(self) -> str:
        label = f"b{len(self.lines)}"
        self.lines += [f"br label %{label}", f"{label}:"]
        return label

    @contextmanager
    def repeat(self, condition: Callable[[], Register]) -> Iterator[None]:
        head = self.new_block()
        self.lines += [f"br {condition()}, label %{head}.body, label %{head}.end", f"{head}.body:"]
        yield
        self.lines += [f"br label %{head}", f"{head}.end:"]

    @contextmanager
    def when(self, condition: Register) -> Iterator[None]:
        label = f"b{len(self.lines)}"
        self.lines += [f"br {condition}, label %{label}, label %{label}.end", f"{label}:"]
        yield
        self.lines += [f"br label %{label}.end", f"{label}.end:"]

    @contextmanager
    def loop(self, stop: Register, step: int = 1, start: Register | None = None) -> Iterator[Register]:
        counter = self.variable(start or self.zero())
        with self.repeat(lambda: counter.load(INTEGER).compare("slt", stop)):
            yield counter.load(INTEGER)
            counter.increase(self.whole(step))


def module(*functions: Code) -> str:
    declarations = {line: None for function in functions for line in function.declarations}
    return "\n".join([*declarations, *map(str, functions)])


class Processor(NamedTuple):
    name: str
    features: str

    @property
    def has_avx512(self) -> bool:
        return "+avx512f" in self.features.split(",")

    @property
    def lanes(self) -> int:
        """Trials at once. LLVM spreads them over several registers where one is too small."""
        return 8 if self.has_avx512 else 4


@cache
def host() -> Processor:
    try:
        return Processor(binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten())
    except RuntimeError:  # the system does not tell
        return Processor("", "")


class Library:
    """Machine code, in memory only. It needs no maths library."""

    def __init__(self, source: str, processor: Processor):
        with _compiling:
            binding.initialize_native_target()
            binding.initialize_native_asmprinter()
            machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
                cpu=processor.name, features=processor.features, opt=2, jit=True
            )
            self._engine = binding.create_mcjit_compiler(optimised(source, machine), machine)
            self._engine.finalize_object()

    def address(self, name: str) -> int:
        return self._engine.get_function_address(name)

    def function(self, name: str, arguments: dict[str, str]) -> Callable[..., None]:
        """It takes its arguments by name, and releases the interpreter's lock."""
        types = (ctypes.c_void_p if type == POINTER else ctypes.c_int64 for type in arguments.values())
        native = ctypes.CFUNCTYPE(None, *types)(self.address(name))

        def call(**given: Any) -> None:
            values = (given[key] for key in arguments)
            native(*(x.ctypes.data if isinstance(x, np.ndarray) else x for x in values))

        return call


def optimised(source: str, machine: Any) -> Any:
    """The loops are written as they are to run, so it only remains to put variables in registers."""
    parsed = binding.parse_assembly(source)
    parsed.triple, parsed.data_layout = machine.triple, str(machine.target_data)
    parsed.verify()
    passes = binding.create_new_module_pass_manager()
    passes.add_sroa_pass()
    passes.run(parsed, binding.create_pass_builder(machine, binding.create_pipeline_tuning_options()))
    return parsed


@lru_cache(maxsize=16)
def library(source: str, processor: Processor) -> Library:
    return Library(source, processor)
