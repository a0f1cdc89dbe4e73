"""Time and memory to read a two-port Touchstone file of 10,001 and of 100,001 points.

Run: python benchmarks/reading.py
"""

import io
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
from skrf.io import Touchstone

from rfunc.readers import read

POINTS = (10_001, 100_001)


def sweep(points: int) -> bytes:
    rows = np.column_stack(
        [np.linspace(1e7, 18e9, points), np.random.default_rng(0).uniform(-1, 1, (points, 8))]
    )
    stream = io.BytesIO()
    np.savetxt(stream, rows, fmt="%.9e", header="Hz S RI R 50")
    return stream.getvalue()


def with_rfunc(raw: bytes) -> object:
    return read(raw, "sweep.s2p")


def with_scikit_rf(raw: bytes) -> object:
    stream = io.StringIO(raw.decode())
    stream.name = "sweep.s2p"
    return Touchstone(stream)


def measure(reader: Callable[[bytes], object], raw: bytes) -> tuple[float, float]:
    """The best processor time of three in seconds, and the peak memory in MB."""
    times = []
    for _ in range(3):
        start = time.process_time()
        reader(raw)
        times.append(time.process_time() - start)
    tracemalloc.start()  # apart from the timing, which it would slow
    reader(raw)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 1e6


def ratios(one: tuple[float, float], other: tuple[float, float]) -> str:
    return f"{one[0] / other[0]:.1f} x time, {one[1] / other[1]:.1f} x memory"


def main() -> None:
    files = [sweep(points) for points in POINTS]
    largest = []
    for name, reader in (("rfunc", with_rfunc), ("scikit-rf", with_scikit_rf)):
        small, large = (measure(reader, raw) for raw in files)
        for points, (seconds, megabytes) in zip(POINTS, (small, large), strict=True):
            print(f"{name:10} {points:7,} points {seconds:6.2f} s {megabytes:6.1f} MB")
        print(f"{name:10} ten times the points: {ratios(large, small)}")
        largest.append(large)
    print(f"rfunc against scikit-rf alone: {ratios(*largest)}")


if __name__ == "__main__":
    main()
