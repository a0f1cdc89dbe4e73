"""From the checked numbers of a Touchstone file to S matrices."""

from __future__ import annotations

import numpy as np

from rfunc.errors import RfuncError

# For each port: +1 where the parameters give its voltage from its current, -1 for the reverse.
_SIGNS = {"Z": [1], "Y": [-1], "H": [1, -1], "G": [-1, 1]}


def matrices(values: np.ndarray, ports: int, shape: str) -> np.ndarray:
    """From each row's complex values in row-major order; `shape` is full, lower or upper."""
    if shape == "full":
        return values.reshape(-1, ports, ports)
    rows, columns = np.tril_indices(ports) if shape == "lower" else np.triu_indices(ports)
    result = np.empty((len(values), ports, ports), dtype=complex)
    result[:, rows, columns] = result[:, columns, rows] = values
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
