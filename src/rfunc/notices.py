"""Warnings. One that holds at many frequencies is given once, with their range."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rfunc.units import frequency_text, nearest_points


@dataclass(frozen=True)
class Notice:
    text: str
    remedy: str = ""
    frequencies: np.ndarray | None = None  # where it holds; None for everywhere


def notice_where(
    holds: np.ndarray | np.bool_, sweep: np.ndarray | None, text: str, remedy: str = ""
) -> list[Notice]:
    """The notice for the points at which `holds` is true, or nothing."""
    if not np.any(holds):
        return []
    return [Notice(text, remedy, None if sweep is None else sweep[np.broadcast_to(holds, sweep.shape)])]


def where_text(holds: np.ndarray, sweep: np.ndarray) -> str:
    """Such as `at 12 of 17 frequencies: 2 GHz to 9 GHz, 15 GHz to 18 GHz`."""
    points = np.flatnonzero(holds)
    if len(points) == 1:
        return f"at {frequency_text(sweep[points[0]])}"
    runs = np.split(points, np.flatnonzero(np.diff(points) > 1) + 1)
    count = f"all {len(sweep)}" if len(points) == len(sweep) else f"{len(points)} of {len(sweep)}"
    if len(runs) > 5:
        first, last = (frequency_text(sweep[points[end]]) for end in (0, -1))
        return f"at {count} frequencies between {first} and {last}"
    spans = (" to ".join(frequency_text(f) for f in np.unique(sweep[run[[0, -1]]])) for run in runs)
    return f"at {count} frequencies: {', '.join(spans)}"


def warning_texts(notices: Iterable[Notice], sweep: np.ndarray | None) -> list[str]:
    """Each distinct notice once, leaving out those that hold only outside the sweep."""
    merged: dict[tuple[str, str], np.ndarray | None] = {}
    for notice in notices:
        key = notice.text, notice.remedy
        if sweep is None or notice.frequencies is None:
            merged[key] = None
        elif (holds := nearest_points(np.sort(notice.frequencies), sweep)[1]).any():
            earlier = merged.get(key, holds)
            merged[key] = None if earlier is None else earlier | holds
    texts = []
    for (text, remedy), where in merged.items():
        place = "" if where is None or sweep is None else f" ({where_text(where, sweep)})"
        texts.append(f"{text.removesuffix('.')}{place}. {remedy}".rstrip())
    return texts
