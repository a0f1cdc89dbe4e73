"""`impedance`: S-parameters with different reference impedances, anywhere in a chain."""

from __future__ import annotations

from collections.abc import Iterator

from rfunc.budget.resolved import Budget
from rfunc.loading.chain import Chain
from rfunc.loading.data.points import Table
from rfunc.notices import Notice
from rfunc.readers.text.column_names import indices


def impedance_notices(chain: Chain, budget: Budget) -> Iterator[Notice]:
    found: dict[str, str] = {}
    about = []
    for file in chain.files.values():
        for source in filter(None, file.sources.values()):
            for table in source.tables:
                for ohms in _impedances(table, source.used):
                    found.setdefault(f"{ohms:.4g}", table.data.name)
                    about.append(file.prefix + source.name)
    if len(found) > 1:
        listed = ", ".join(f"{ohms} ohm in {name}" for ohms, name in found.items())
        remedy = "Nothing is renormalised: check that each meets only quantities of its own impedance."
        yield Notice(
            "impedance",
            f"the reference impedances differ: {listed}",
            remedy,
            about=tuple(dict.fromkeys(about)),
        )


def _impedances(table: Table, used: set[str]) -> Iterator[float]:
    """Those of the ports whose parameters are used."""
    ports = table.data.reference_impedance or ()
    for name in sorted(used):
        numbers = found[1:] if (found := indices(name)) else range(1, len(ports) + 1)
        yield from (ports[min(number, len(ports)) - 1] for number in numbers if ports)
