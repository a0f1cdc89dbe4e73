"""`accept:`: the warnings that a budget acknowledges, each with its reason."""

from __future__ import annotations

from rfunc.errors import nearest
from rfunc.loading.chain import BudgetFile, Chain
from rfunc.loading.text.item import Item
from rfunc.names import spelled
from rfunc.notices import WARNINGS


def read_accepted(chain: Chain, file: BudgetFile) -> dict[str, dict[str, str]]:
    accepted: dict[str, dict[str, str]] = {}
    names = [*file.equations.spelling, *file.sources, *file.budgets]
    with chain.problems.attempt():
        for kind, item in file.fields["accept"].mapping().items() if "accept" in file.fields else ():
            if kind not in WARNINGS:
                remedy = nearest(kind, WARNINGS, "A warning ends with its name, one of")
                raise item.error(f"there is no warning named '{kind[:60]}'", remedy)
            entries = item.mapping() if item.is_mapping else {"": item}
            for name, entry in entries.items():
                if item.is_mapping and spelled(name) not in names:
                    raise entry.error(
                        f"there is no input, output or file '{name[:60]}'", nearest(name, names)
                    )
            accepted[kind] = {spelled(name): _reason(entry) for name, entry in entries.items()}
    return accepted


def _reason(item: Item) -> str:
    reason = " ".join(item.text("a reason").split()) if item.value is not None else ""
    if reason.lower() in ("", "true", "false", "yes", "no"):
        raise item.error(
            "accepting a warning needs a reason", "Say why the result stands; the reports show it."
        )
    return reason
