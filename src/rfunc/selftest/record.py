"""The record of a self-test, for people and for programs."""

from __future__ import annotations

import platform
from collections.abc import Iterator, Sequence
from importlib import metadata
from itertools import groupby

import numpy as np

from rfunc.report import rounding
from rfunc.report.document import Column, Grid, Heading, Paragraph, Part, facts
from rfunc.report.sections.verdicts import verdict_column
from rfunc.selftest.catalogue import BASES
from rfunc.selftest.running import Finding
from rfunc.version import VERSION
from rfunc.words import listed

_LIBRARIES = ("numpy", "scipy", "scikit-rf", "pyyaml", "llvmlite", "numba")  # the keys are a contract


def versions() -> dict[str, str]:
    found = {"rfunc": VERSION, "python": platform.python_version(), "system": platform.platform()}
    for name in _LIBRARIES:
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "not installed"
    return found


def errors(findings: Sequence[Finding]) -> list[str]:
    return list(dict.fromkeys(f"{x.case.name} did not run: {x.error}" for x in findings if x.error))


def conclusion(findings: Sequence[Finding]) -> str:
    if failed := [x.case.name for x in findings if not x.passed]:
        return (
            f"FAILED: {len(failed)} of {len(findings)} checks, in {listed(dict.fromkeys(failed))}. "
            "Do not use this installation for certificates."
        )
    return f"All {len(findings)} checks of {len({x.case.name for x in findings})} cases pass."


def table(findings: Sequence[Finding]) -> dict[str, np.ndarray]:
    rows = [
        {
            "case": x.case.name,
            "source": x.case.source,
            "quantity": _quantity(x),
            "basis": x.check.basis,
            "expected": float(x.check.expected) if x.check.tolerance else x.check.expected,
            "obtained": x.obtained,
            "tolerance": float(x.check.tolerance) if x.check.tolerance else None,
            "verdict": _verdict(x),
        }
        for x in findings
    ]
    return {name: np.array([row[name] for row in rows], object) for name in rows[0]}


def report(findings: Sequence[Finding]) -> Iterator[Part]:
    yield Heading("Self-test of rfunc", 1)
    yield facts(versions().items())
    for case, group in groupby(findings, lambda x: x.case):
        yield Heading(f"{case.name}: {case.title}")
        yield Paragraph(f"Source: {case.source}", "muted")
        yield _grid(list(group))
    meanings = "; ".join(f"{basis} is {meaning}" for basis, meaning in BASES.items())
    yield Paragraph(f"The basis of an expected value: {meanings}.", "muted")
    yield Paragraph(conclusion(findings), "good" if all(x.passed for x in findings) else "bad")


def _grid(findings: list[Finding]) -> Grid:
    return Grid(
        [
            Column("Quantity", list(map(_quantity, findings)), "text"),
            Column("Basis", [x.check.basis for x in findings], "text"),
            Column("Expected", [x.check.expected for x in findings]),
            Column("Obtained", list(map(_obtained, findings))),
            Column("Tolerance", [x.check.tolerance for x in findings]),
            verdict_column(list(map(_verdict, findings))),
        ]
    )


def _quantity(finding: Finding) -> str:
    label, check = finding.run.label, finding.check
    return f"{label}{': ' * bool(label)}{check.row} {check.column}"


def _verdict(finding: Finding) -> str:
    return "pass" if finding.passed else "fail"


def _obtained(finding: Finding) -> str:
    """To two digits of the tolerance, so that a reader can repeat the comparison."""
    value, tolerance = finding.obtained, finding.check.tolerance
    if tolerance and isinstance(value, float) and np.isfinite(value):
        return rounding.fixed(value, rounding.place(float(tolerance), 2))
    return "no result" if value is None else str(value)
