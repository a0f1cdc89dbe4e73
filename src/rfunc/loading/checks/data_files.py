"""What is doubtful about a budget's data files."""

from __future__ import annotations

from rfunc.loading.chain import BudgetFile
from rfunc.loading.data.points import Table
from rfunc.notices import Notice


def file_notices(file: BudgetFile) -> list[Notice]:
    notices = []
    impedances: dict[float, str] = {}
    for source in filter(None, file.sources.values()):
        notices += source.notices
        if not source.used:
            notices.append(Notice(f"the file '{source.name}' is not used", "Remove it, or check the inputs."))
        first_with: dict[str, Table] = {}
        for table in source.tables:
            name = table.data.name
            notices += [Notice(f"{name}: {text}") for text in table.data.warnings]
            if (twin := first_with.setdefault(table.sha256, table)) is not table:
                text = f"{name} is a copy of {twin.data.name}, and counts as a further repeat"
                notices.append(Notice(text, "Remove the copy: it makes the uncertainty too small."))
            for ohms in table.data.reference_impedance or ():
                impedances.setdefault(ohms, name)
    if len(impedances) > 1:
        listed = ", ".join(f"{ohms:g} ohm in {name}" for ohms, name in impedances.items())
        notices.append(Notice(f"the reference impedances differ: {listed}", "Nothing is renormalised."))
    return notices
