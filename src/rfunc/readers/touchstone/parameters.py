"""From the checked numbers of a Touchstone file to S matrices."""

from __future__ import annotations

import io

import numpy as np

from rfunc.errors import RfuncError

# scikit-rf holds every number as a Python float, so it gets this many at a time.
_CHUNK = 100_000
# For each port: +1 where the parameters give its voltage from its current, -1 for the reverse.
_SIGNS = {"Z": [1], "Y": [-1], "H": [1, -1], "G": [-1, 1]}


def matrices(rows: np.ndarray, ports: int, format: str, shape: str) -> np.ndarray:
    """Complex matrices from rows of pairs in row-major order; `shape` is full, lower or upper.

    scikit-rf gets a file written afresh, of a kind that it reads correctly: version 2, where it does
    not look for noise data; S-parameters, which it does not rescale; and order 12_21, because it
    fills a triangular two-port in order 21_12 from memory that it never set.
    """
    from skrf.io import Touchstone

    head = (
        f"[Version] 2.0\n# Hz S {format} R 50\n[Number of Ports] {ports}\n"
        f"[Two-Port Data Order] 12_21\n[Matrix Format] {shape}\n[Network Data]\n"
    )
    result = np.empty((len(rows), ports, ports), dtype=complex)
    step = max(1, _CHUNK // rows.shape[1])
    for start in range(0, len(rows), step):
        chunk = rows[start : start + step].tolist()
        stream = io.StringIO(
            head + "".join(f"{n} {' '.join(map(repr, row))}\n" for n, row in enumerate(chunk))
        )
        stream.name = "checked.ts"
        result[start : start + step] = Touchstone(stream).s
    return result


def to_scattering(
    matrix: np.ndarray, parameter: str, resistance: tuple[float, ...] | None, lines: np.ndarray
) -> np.ndarray:
    """S from Z, Y, H or G, which are in ohms and siemens, or already normalised if `resistance` is None.

    With x the normalised inputs and y = m x the outputs, a = (y + x)/2 and b = sign (y - x)/2.
    """
    ports = matrix.shape[1]
    sign = np.resize(np.array(_SIGNS[parameter], dtype=float), ports)
    if resistance is not None:
        scale = np.array(resistance) ** (-sign / 2)
        matrix = matrix * scale[:, None] * scale
    identity = np.eye(ports)
    singular = ~np.isfinite(np.linalg.slogdet(matrix + identity)[1])
    if singular.any():
        raise RfuncError(
            f"these {parameter}-parameters have no S-parameters at this reference impedance",
            "Check the row and the option line.",
            line=int(lines[np.argmax(singular)]),
        )
    return sign[:, None] * np.linalg.solve(matrix + identity, matrix - identity)
