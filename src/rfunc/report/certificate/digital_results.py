"""The results of a digital calibration certificate. D-SI's lists have no gaps, and must hold no NaN."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from decimal import Decimal
from xml.etree.ElementTree import Element

import numpy as np

from rfunc.budget.resolved import Output
from rfunc.errors import RfuncError
from rfunc.laboratory import reported
from rfunc.laboratory.certification import Certified, numbers
from rfunc.laboratory.reported import Entry
from rfunc.laboratory.si_units import si_unit, squared
from rfunc.propagation.factors import ellipse_factor, normal_factor
from rfunc.report.certificate import wording
from rfunc.report.certificate.elements import content, element

_VERDICTS = {"conditional pass": "conditionalPass", "conditional fail": "conditionalFail"}
_INFINITE = np.full(1, np.inf)


def data(certified: Certified) -> Element:
    """One table. An output that lacks a result at some frequencies gets a table of its own, without them."""
    budget = certified.budget
    tables: dict[tuple[int, ...], list[Element]] = {}
    for output in budget.outputs:
        parts = zip(*(certified.entries[name] for name in output.quantities), strict=True)
        if points := [point for point, entries in enumerate(parts) if all(entry.basis for entry in entries)]:
            tables.setdefault(tuple(points), []).append(_quantity(certified, output, points))
    if not tables:
        raise RfuncError(
            f"{certified.method} gives no result to put in XML", "Try `method: mcm`.", budget.name
        )
    if budget.frequencies is None:
        return element("dcc:data", *tables[0,])
    found = element("dcc:data")
    for rows, quantities in tables.items():
        index = _plain("Frequency", budget.frequencies[list(rows)], r"\hertz", "basic_tableIndex0")
        found.append(element("dcc:list", index, *quantities, refType="basic_1IndexTable"))
    return found


def _list(tag: str, values: Iterable[Decimal | float | None]) -> Element:
    """An empty number is zero: a reference point has no uncertainty."""
    numerals = (value if isinstance(value, Decimal) else reported.decimal(value or 0) for value in values)
    return element(f"si:{tag}XMLList", " ".join(f"{numeral:f}" for numeral in numerals))


def _plain(name: str, values: np.ndarray, unit: str, kind: str) -> Element:
    numerals = element("si:realListXMLList", _list("value", values), element("si:unitXMLList", unit))
    return element("dcc:quantity", content("dcc:name", name), numerals, refType=kind)


def _quantity(certified: Certified, output: Output, points: list[int]) -> Element:
    parts = [[certified.entries[name][point] for point in points] for name in output.quantities]
    words = [output.description] if output.description else []
    if output.is_complex:
        value = _complex(certified, output, points, parts)
        words.append(
            "The covariance is that of the standard uncertainties, each of which is the stated U over its k."
        )
    else:
        value = _real(certified, output, points, parts[0])
        words += wording.coverage(certified, output)
    metadata = [*_basis(parts), *_conformity(certified, output, points, parts[0])]
    return element(
        "dcc:quantity",
        content("dcc:name", output.name),
        content("dcc:description", "\n".join(words)),
        value,
        element("dcc:measurementMetaData", *metadata) if metadata else None,
        refType="basic_measuredValue",
    )


def _factors(certified: Certified, entries: list[Entry]) -> list[Decimal | None]:
    """The schema wants a k also where there is none: at a reference point, or without a variance."""
    normal = reported.factor(normal_factor(certified.evaluation.settings.probability))
    return [entry.k or normal for entry in entries]


def _standard(certified: Certified, entries: list[Entry]) -> np.ndarray:
    return np.nan_to_num(numbers(entries, "U")) / np.array(_factors(certified, entries), float)


def _real(certified: Certified, output: Output, points: list[int], entries: list[Entry]) -> Element:
    nominal = reported.probability(certified.evaluation.settings.probability)
    probabilities = _list("coverageProbability", (entry.p or nominal for entry in entries))
    factors = _factors(certified, entries)
    if certified.check and all(k and k >= 1 for k in factors):  # the schema has no smaller k
        expanded = _list("valueExpandedMU", (entry.U for entry in entries))
        uncertainty = element(
            "si:expandedMUXMLList", expanded, _list("coverageFactor", factors), probabilities
        )
    else:
        uncertainty = element(
            "si:coverageIntervalMUXMLList",
            _list("valueStandardMU", (reported.decimal(u, 6) for u in _standard(certified, entries))),
            _list("intervalMin", (entry.estimate if entry.low is None else entry.low for entry in entries)),
            _list("intervalMax", (entry.estimate if entry.high is None else entry.high for entry in entries)),
            probabilities,
        )
    return element(
        "si:realListXMLList",
        _list("value", (entry.estimate for entry in entries)),
        element("si:unitXMLList", si_unit(output.unit)),
        element("si:measurementUncertaintyUnivariateXMLList", uncertainty),
    )


def _complex(certified: Certified, output: Output, points: list[int], parts: list[list[Entry]]) -> Element:
    row, unit = certified.budget.rows(output).start, si_unit(output.unit)
    p = certified.evaluation.settings.probability
    u_re, u_im = (_standard(certified, entries) for entries in parts)
    mixed = np.nan_to_num(certified.result.correlation[row, row + 1, points]) * u_re * u_im
    columns = (
        element(
            "si:columnXMLList",
            *(
                element(
                    "si:covarianceXMLList", _list("value", values), element("si:unitXMLList", squared(unit))
                )
                for values in column
            ),
        )
        for column in ((u_re**2, mixed), (mixed, u_im**2))
    )
    k = certified.result.regions[output.name]["ellipse"].k[points]
    k = np.where(np.isfinite(k), np.maximum(k, 1), max(ellipse_factor(p, _INFINITE)[0], 1))
    region = element(
        "si:ellipsoidalRegionMUXMLList",
        element("si:covarianceMatrixXMLList", *columns),
        _list("coverageFactor", map(reported.factor, k)),
        _list("coverageProbability", [reported.probability(p)] * len(points)),
    )
    return element(
        "si:complexListXMLList",
        _list("valueReal", (entry.estimate for entry in parts[0])),
        _list("valueImag", (entry.estimate for entry in parts[1])),
        element("si:unitXMLList", unit),
        element("si:measurementUncertaintyBivariateXMLList", region),
    )


def _basis(parts: list[list[Entry]]) -> Iterator[Element]:
    words = [
        "cmc" if any(x.basis == "cmc" for x in entries) else entries[0].basis
        for entries in zip(*parts, strict=True)
    ]
    if set(words) != {"budget"}:
        listing = element("dcc:quantity", element("dcc:charsXMLList", " ".join(words)))
        yield element(
            "dcc:metaData", content("dcc:name", "Basis of the uncertainty"), element("dcc:data", listing)
        )


def _conformity(
    certified: Certified, output: Output, points: list[int], entries: list[Entry]
) -> Iterator[Element]:
    # The schema has no word for a point without a verdict.
    if output.limits is None or not all(entry.verdict for entry in entries):
        return
    both = np.broadcast_to(output.limits, (2, certified.budget.points))[:, points]
    limits = [
        _plain(f"{side} limit", values, si_unit(output.unit), f"basic_toleranceLimit{side}")
        for side, values in zip(("Lower", "Upper"), both, strict=True)
        if np.isfinite(values).all()
    ]
    yield element(
        "dcc:metaData",
        content("dcc:declaration", wording.decision_rule(certified, output)),
        element(
            "dcc:conformityXMLList",
            " ".join(_VERDICTS.get(entry.verdict, entry.verdict) for entry in entries),
        ),
        element("dcc:data", *limits) if limits else None,
        refType="basic_conformity",
    )
