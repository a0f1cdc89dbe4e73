"""What a certificate says in words, alike in every format."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from rfunc.budget.particulars import Certificate, Contact
from rfunc.budget.resolved import Output
from rfunc.laboratory.certification import Certified
from rfunc.methods import METHODS
from rfunc.notices import Findings
from rfunc.report.sections import verdicts
from rfunc.words import counted

SCOPE = (
    "The results relate only to the item calibrated, at the time and under the conditions of the "
    "calibration. This certificate may be reproduced only in full, unless the laboratory approves otherwise."
)
_INTERVALS = {"symmetric": "probabilistically symmetric", "shortest": "shortest"}
_ALIKE = Decimal("0.005")  # with a fixed k, p wavers with the degrees of freedom
_PLACES = {"laboratory": "the laboratory", "customer": "the customer's site", "other": "another site"}


def title(particulars: Certificate, draft: bool) -> str:
    return f"{'DRAFT ' * draft}Calibration certificate {particulars.number}".strip()


def why_draft(findings: Findings) -> str:
    return f"DRAFT, not to be issued: the evaluation has {counted(len(findings.warnings), 'open warning')}."


def contact_lines(contact: Contact) -> list[str]:
    lines = (
        contact.name,
        ", ".join(contact.address),
        ", ".join(filter(None, (contact.phone, contact.email))),
    )
    return [line for line in lines if line]


def particulars(certified: Certified, absent: str = "") -> list[tuple[str, str]]:
    """ISO/IEC 17025 7.8.2.1 and 7.8.4.1. `absent` stands for what is needed and not given."""
    given = certified.budget.certificate
    conditions = "; ".join(f"{name} {value}" for name, value in given.conditions.items())
    facts = [
        ("Subject", certified.budget.title),
        ("Item", given.item or absent),
        ("Serial number", given.serial or absent),
        ("Customer", ", ".join(contact_lines(given.customer)) or absent),
        ("Date of receipt", given.received),
        ("Date of calibration", " to ".join(given.date) or absent),
        ("Calibrated at", _PLACES[given.place] if absent or given.place != "laboratory" else ""),
        ("Procedure", given.procedure or absent),
        ("Conditions", conditions or absent),
        ("Traceability", given.traceability or absent),
    ]
    return [
        (label * (not index), line) for label, text in facts for index, line in enumerate(text.splitlines())
    ]


def evaluation(certified: Certified) -> str:
    """How the uncertainty was found and rounded."""
    method, particulars = certified.method, certified.budget.certificate
    how = f"by Monte Carlo (JCGM 101; {method})"
    if certified.check:
        law = f"the law of propagation to {METHODS[method].title} (JCGM 100; {method})"
        how = f"by {law}, and checked by Monte Carlo (JCGM 101)"
    rule = "up" if particulars.rounding == "up" else "to the nearest digit, but never down by more than 5 %"
    return f"The uncertainty was evaluated {how}. U is rounded {rule}."


def percent(p: Decimal) -> str:
    return f"{p.scaleb(2):f} %"


def _values(certified: Certified, output: Output, field: str) -> list[Decimal]:
    """The different k or p of an output's uncertainties, in order. Empty where one lacks it."""
    entries = (entry for name in output.quantities for entry in certified.entries[name] if entry.U)
    values = {getattr(entry, field) for entry in entries}
    return [] if None in values else sorted(values)


def common_p(certified: Certified, output: Output) -> str:
    """The p of all of an output's uncertainties, unless they differ enough to need a column."""
    p = _values(certified, output, "p")
    if not p or p[-1] - p[0] > _ALIKE:
        return ""
    return " to ".join(dict.fromkeys(map(percent, (p[0], p[-1]))))


def coverage(certified: Certified, output: Output) -> Iterator[str]:
    """What an output's U means (ILAC-P14)."""
    entries = [entry for name in output.quantities for entry in certified.entries[name]]
    bases = {entry.basis for entry in entries}
    if any(entry.U for entry in entries):
        k = _values(certified, output, "k")
        more = ", or more where U is the CMC" * ("cmc" in bases)
        yield f"The coverage probability is {common_p(certified, output) or 'given as p'}{more}."
        if certified.check:
            factor = "the coverage factor k" + (f" = {k[0]}" if len(k) == 1 else "")
            yield f"The expanded uncertainty U is the standard uncertainty times {factor}."
        else:
            kind = _INTERVALS[certified.evaluation.settings.interval]
            yield f"The interval from low to high is the {kind} one, rounded outwards."
            yield "It need not be centred on the estimate."
            yield "U is half its length before rounding, and k times the standard uncertainty."
        if output.is_complex:
            yield "Each U holds for its part alone, and r is the correlation between the two parts."
    if "cmc" in bases:
        yield "Where the basis is cmc, U is the laboratory's calibration and measurement capability (CMC)."
    if "reference" in bases:
        yield "A reference value is exact by definition, and has no uncertainty."
    if "" in bases:
        yield "Where there is no estimate, the method gave no result."


def decision_rule(certified: Certified, output: Output) -> str:
    """ISO/IEC 17025 7.8.6."""
    rule = verdicts.decision_rule(output, monte_carlo=not certified.check)
    return f"Decision rule: {rule} It is applied to the numbers as stated."
