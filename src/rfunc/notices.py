"""Warnings, which mean that a result may be wrong, and notes, which only explain.

One that holds at many frequencies is given once, with their range.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from rfunc.names import spelled
from rfunc.units import frequency_text, nearest_points

NOTE = "note"
TREATMENT = "treatment"  # what was done to the data at the budget's request; reports state it

# The names of warnings are a contract, for `accept:`. docs/warnings.md explains each.
WARNINGS = (
    # Files
    *("file_format", "unread_rows", "cut_short", "placeholder", "copied_file", "impedance", "no_frequency"),
    *("interpolation", "angle_jump", "unused_file", "doubtful_result"),
    # Readings
    *("outlier", "incomplete_pass", "mixed_repeats", "equal_readings", "correlated_readings"),
    *("same_readings", "few_pooled"),
    # Inputs
    *(
        "unused_input",
        "reflection_above_one",
        "real_reflection",
        "implausible_ratio",
        "power_unit",
        "percent",
    ),
    *("polar_uncertainty", "no_variance_stated"),
    # Methods
    *("no_result", "second_order", "nonlinear", "correlated_dof", "few_trials", "not_finite", "unstable"),
    *("not_settled", "unresolved", "correlation_not_reached"),
    # Certificates, comparisons and batches
    *("short_interval", "low_coverage", "counted_twice", "shared_device_file"),
)

# For each budget of a chain, by its prefix: a warning's name -> what it is about, or "" -> the reason.
Accepted = Mapping[str, Mapping[str, Mapping[str, str]]]


@dataclass(frozen=True)
class Notice:
    kind: str  # one of WARNINGS, or NOTE or TREATMENT
    text: str
    remedy: str = ""
    frequencies: np.ndarray | None = None  # where it holds; None for everywhere
    about: tuple[str, ...] = ()  # the inputs, outputs or entries of `files:` for which it can be accepted

    def __post_init__(self) -> None:
        assert self.kind in (*WARNINGS, NOTE, TREATMENT), self.kind


@dataclass
class Findings:
    """Notices as sentences."""

    warnings: list[str] = field(default_factory=list)
    accepted: list[str] = field(default_factory=list)  # warnings, each with the budget's reason
    notes: list[str] = field(default_factory=list)
    treatment: list[str] = field(default_factory=list)

    @property
    def all_notes(self) -> list[str]:
        """All that `--strict` ignores."""
        return [*self.treatment, *self.notes, *self.accepted]


def notice_where(
    kind: str,
    holds: np.ndarray | np.bool_,
    sweep: np.ndarray | None,
    text: str,
    remedy: str = "",
    *about: str,
) -> list[Notice]:
    """The notice for the points at which `holds` is true, or nothing."""
    if not np.any(holds):
        return []
    where = None if sweep is None else sweep[np.broadcast_to(holds, sweep.shape)]
    return [Notice(kind, text, remedy, where, about)]


def where_text(holds: np.ndarray, sweep: np.ndarray, most_runs: int = 5) -> str:
    """Such as `at 12 of 17 frequencies: 2 GHz to 9 GHz, 15 GHz to 18 GHz`."""
    points = np.flatnonzero(holds)
    if len(points) == 1:
        return f"at {frequency_text(sweep[points[0]])}"
    runs = np.split(points, np.flatnonzero(np.diff(points) > 1) + 1)
    count = f"all {len(sweep)}" if len(points) == len(sweep) else f"{len(points)} of {len(sweep)}"
    if len(runs) > most_runs:
        first, last = (frequency_text(sweep[points[end]]) for end in (0, -1))
        return f"at {count} frequencies between {first} and {last}"
    spans = (" to ".join(frequency_text(f) for f in np.unique(sweep[run[[0, -1]]])) for run in runs)
    return f"at {count} frequencies: {', '.join(spans)}"


def reason_for(notice: Notice, accepted: Accepted) -> str:
    """Why a warning is accepted, if it is. Only the budget that holds all that it is about can say so."""
    owners = (prefix for prefix in accepted if all(name.startswith(prefix) for name in notice.about or [""]))
    prefix = max(owners, key=len, default="")
    reasons = accepted.get(prefix, {}).get(notice.kind, {})
    names = (spelled(re.split("[/@.(]", name.removeprefix(prefix))[0]) for name in notice.about)
    return next((reasons[name] for name in (*names, "") if name in reasons), "")


def findings(notices: Iterable[Notice], sweep: np.ndarray | None, accepted: Accepted) -> Findings:
    """Each distinct notice once, leaving out those that hold only outside the sweep."""
    merged: dict[tuple[str, str, str, str], np.ndarray | None] = {}
    for notice in notices:
        key = notice.kind, notice.text, notice.remedy, reason_for(notice, accepted)
        if sweep is None or notice.frequencies is None:
            merged[key] = None
        elif (holds := nearest_points(np.sort(notice.frequencies), sweep)[1]).any():
            earlier = merged.get(key, holds)
            merged[key] = None if earlier is None else earlier | holds
    found = Findings()
    for (kind, text, remedy, reason), where in merged.items():
        runs = 40 if kind == TREATMENT else 5  # a record says which, and a warning is brief
        place = "" if where is None or sweep is None else f" ({where_text(where, sweep, runs)})"
        sentence = f"{text.removesuffix('.')}{place}."
        if reason:
            found.accepted.append(f"{sentence} [{kind}] Accepted: {reason}")
        elif kind in WARNINGS:
            found.warnings.append(f"{sentence} {remedy}".rstrip() + f" [{kind}]")
        else:
            (found.notes if kind == NOTE else found.treatment).append(f"{sentence} {remedy}".rstrip())
    return found
