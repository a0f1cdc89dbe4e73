"""The JSON that `rfunc evaluate` and `rfunc certificate` write, by 1.0.0 or later."""

from __future__ import annotations

import json
import math
import re
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from rfunc.errors import RfuncError
from rfunc.methods import METHODS
from rfunc.notices import NOTE, TREATMENT, Notice
from rfunc.readers.datafile import DataFile
from rfunc.readers.results.stated import DRAFT, Part, Stated, side_by_side
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import quote
from rfunc.readers.text.frequency import in_hertz

_SAVE_AGAIN = "Save it again with `rfunc evaluate` or `rfunc certificate` and -o result.json."
_METHODS = sorted(METHODS, key=lambda name: -METHODS[name].order)  # the highest order first
_NAMED_WARNING = re.compile(r"\[(\w{1,40})\]$")

Row = dict[str, Any]


@dataclass
class _Series:
    """One real quantity along the sweep."""

    estimate: np.ndarray
    u: np.ndarray
    dof: np.ndarray
    lines: np.ndarray


def read_saved(text: str, name: str) -> DataFile:
    try:
        # Contributions are most of a file, and are not needed.
        saved = json.loads(text, object_hook=lambda row: None if "sensitivity" in row else row)
    except json.JSONDecodeError as error:
        cause = f"this is not whole JSON: {error.msg.removesuffix(' at').lower()}"
        raise RfuncError(cause, f"The file may be half-written. {_SAVE_AGAIN}", line=error.lineno) from None
    except (RecursionError, ValueError):
        saved = None
    if not isinstance(saved, dict) or "rfunc" not in saved or not isinstance(saved.get("tables"), dict):
        raise RfuncError("this JSON is not a result that rfunc saved", "Give other data as a table (CSV).")
    if str(saved["rfunc"]) != "1":
        cause = f"this result has the format {quote(str(saved['rfunc']))}, and this rfunc reads format 1"
        raise RfuncError(cause, "Install a later rfunc.")
    return _Saved(saved, text).data_file(name)


class _Saved:
    def __init__(self, saved: Row, text: str):
        self.saved, self.text = saved, text
        self.provenance = _mapping(saved, "provenance")
        self.certificate = _mapping(self.provenance, "certificate")
        rows = self.rows("summary")
        if not rows:
            found = ", ".join(map(quote, list(saved["tables"])[:5])) or "none"
            raise RfuncError(f"the file holds no results of outputs; its tables are {found}", _SAVE_AGAIN)
        first = {_hertz(row): row["line"] for row in reversed(rows)}
        if None in first and len(first) > 1:
            raise RfuncError("this row has no frequency", _SAVE_AGAIN, line=first[None])
        self.points = {hertz: point for point, hertz in enumerate(first)}
        self.sweep = None
        if None not in first:
            self.sweep = in_hertz(np.array(list(first)), "Hz", np.array(list(first.values())), _SAVE_AGAIN)

    def rows(self, table: str, method: str = "") -> list[Row]:
        """A table's rows, each with its `line`."""
        rows = self.saved["tables"].get(table, [])
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise RfuncError(f"the table {quote(table)} is not a list of rows", _SAVE_AGAIN)
        if rows and "line" not in rows[0]:
            heading = re.search(rf'"{table}"\s*:\s*\[', self.text)
            line, passed, place = 1, 0, heading.end() if heading else 0
            for row in rows:
                place = max(place, self.text.find("{", place + 1 if passed else place))
                line += self.text.count("\n", passed, place)
                row["line"], passed = line, place
        return [row for row in rows if not method or row.get("method") == method]

    def along(self, rows: list[Row], by: tuple[str, ...], *keys: str) -> dict[tuple[str, ...], np.ndarray]:
        """For each distinct `by`, the numbers under `keys` along the sweep: (keys, points), NaN if absent."""
        found: dict[tuple[str, ...], np.ndarray] = {}
        seen = set()
        for row in rows:
            what, point = tuple(_text(row, key) for key in by), self.points.get(_hertz(row))
            if (what, point) in seen or point is None:
                raise RfuncError(
                    "this row repeats another, or has a stray frequency", _SAVE_AGAIN, line=row["line"]
                )
            seen.add((what, point))
            if what not in found:
                bounds.check((len(found) + 1) * len(self.points), bounds.NUMBERS // len(keys), "results")
                found[what] = np.full((len(keys), len(self.points)), np.nan)
            found[what][:, point] = [_number(row, key) for key in keys]
        return found

    def summary(self, method: str) -> dict[str, _Series]:
        found = self.along(self.rows("summary", method), ("output",), "estimate", "u", "dof", "line")
        return {output: _Series(*numbers) for (output,), numbers in found.items()}

    def chosen_method(self) -> tuple[str, str]:
        """The method, and why it is taken."""
        present = [method for method in _METHODS if self.rows("summary", method)]
        if not present:
            raise RfuncError(f"the file has results of none of {', '.join(_METHODS)}", _SAVE_AGAIN)
        if self.certificate.get("method") in present:
            return self.certificate[
                "method"
            ], "the certificate's method, with the uncertainty that it reports"
        best, *others = present
        # Where a series fails, its lower orders are no better than Monte Carlo.
        for method in (best, *sorted(others, key=lambda method: method != "mcm")):
            if all(row.get("u") is not None for row in self.rows("summary", method)):
                if method != best:
                    return method, f"as {best} left some results empty"
                break
        return best, "the highest LPU order in the file" if others else "the only method in the file"

    def data_file(self, name: str) -> DataFile:
        method, reason = self.chosen_method()
        series = self.summary(method)
        for label, each in series.items():
            for line in each.lines[each.u < 0][:1]:
                raise RfuncError(
                    f"the uncertainty of {quote(label)} is negative", _SAVE_AGAIN, line=int(line)
                )
        stated = self.along(self.rows("correlations", method), ("a", "b"), "r")
        labels = _outputs(list(series))
        parts = {label: (output, i) for output, own in labels.items() for i, label in enumerate(own)}
        correlations: dict[tuple[Part, Part], np.ndarray] = {
            (parts[a], parts[b]): r for (a, b), (r,) in stated.items() if a in series and b in series
        }
        ellipses = [row for row in self.rows("regions", method) if row.get("shape") == "ellipse"]
        joint_dof = self.along(ellipses, ("output",), "dof")
        units = _mapping(self.provenance, "units")
        quantities = []
        for output, own in labels.items():
            quantity = self._quantity(output, [series[label] for label in own], correlations)
            if quantity.dof is not None and (output,) in joint_dof:
                joint = joint_dof[output,][0]
                quantity.dof = np.where((joint > 0) & np.isfinite(quantity.dof), joint, quantity.dof)
            quantity.unit = str(units.get(output) or "")
            if method == "mcm":
                quantity.why_not = "Monte Carlo gave only an interval, as it does with very few readings"
            quantities.append(quantity)
        kind = "certificate" if self.certificate else "result"
        data = side_by_side(name, f"rfunc {kind}, {method}", quantities, correlations)
        data.notices += [self._treatment(method, reason), *self._doubts()]
        return data

    def _quantity(
        self, output: str, parts: list[_Series], correlations: dict[tuple[Part, Part], np.ndarray]
    ) -> Stated:
        values = parts[0].estimate if len(parts) == 1 else parts[0].estimate + 1j * parts[1].estimate
        u = np.stack([part.u for part in parts], axis=-1)
        covariance = u[:, :, None] * u[:, None, :]
        for i, j in combinations(range(len(parts)), 2):
            both = covariance[:, i, j]
            r = correlations.get(((output, i), (output, j)), np.nan)
            covariance[:, i, j] = covariance[:, j, i] = np.where(both == 0, 0, both * r)
        lines = np.nan_to_num(parts[0].lines).astype(int)
        dof = np.fmin.reduce([part.dof for part in parts])
        for line in lines[dof <= 0][:1]:
            raise RfuncError("degrees of freedom must be positive", _SAVE_AGAIN, line=int(line))
        stated_dof = None if np.isnan(dof).all() else np.where(np.isnan(dof), np.inf, dof)
        return Stated(output, self.sweep, values, lines, covariance, dof=stated_dof)

    def _treatment(self, method: str, reason: str) -> Notice:
        text = f"The results of {method} are taken, {reason}"
        if method == "mcm":
            text += "; the mean and u stand for the distribution, not its interval"
        return Notice(TREATMENT, f"{text}.")

    def _doubts(self) -> list[Notice]:
        if self.certificate.get("status") == "draft":
            return [DRAFT]
        warnings = self.saved.get("warnings")
        if not warnings or not isinstance(warnings, list):
            return []
        names = dict.fromkeys(found[1] for text in warnings if (found := _NAMED_WARNING.search(str(text))))
        remedy = "They are under `warnings` in the file."
        if not names:  # 1.0.0 did not tell warnings from notes
            return [Notice(NOTE, "This result was saved with warnings.", remedy)]
        text = f"This result was saved with warnings that were not accepted ({', '.join(list(names)[:10])})."
        return [Notice("doubtful_result", text, remedy)]


def _outputs(labels: list[str]) -> dict[str, list[str]]:
    """The rows' names for each output: its own, or NAME.re and NAME.im."""
    known = set(labels)
    outputs: dict[str, list[str]] = {}
    for label in labels:
        name, _, part = label.rpartition(".")
        both = [f"{name}.re", f"{name}.im"]
        is_complex = part in ("re", "im") and known.issuperset(both) and name not in known
        outputs[name if is_complex else label] = both if is_complex else [label]
    return outputs


def _mapping(holder: Row, key: str) -> Row:
    return holder[key] if isinstance(holder.get(key), dict) else {}


def _text(row: Row, key: str) -> str:
    if not isinstance(row.get(key), str):
        raise RfuncError(f"this row has no name under {quote(key)}", _SAVE_AGAIN, line=row["line"])
    return str(row[key])


def _number(row: Row, key: str) -> float:
    value = row.get(key)
    if value is None:
        return math.nan
    if value in ("inf", "-inf") or type(value) is float or (type(value) is int and abs(value) < 1e300):
        return float(value)
    raise RfuncError(f"{quote(str(value))} under {quote(key)} is not a number", _SAVE_AGAIN, line=row["line"])


def _hertz(row: Row) -> float | None:
    hertz = _number(row, "frequency_hz")
    return None if math.isnan(hertz) else hertz
