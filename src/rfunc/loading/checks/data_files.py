"""What is doubtful about a budget's data files."""

from __future__ import annotations

from dataclasses import replace

from rfunc.loading.chain import BudgetFile
from rfunc.loading.data.points import Table
from rfunc.notices import Notice


def file_notices(file: BudgetFile) -> list[Notice]:
    notices = []
    impedances: dict[float, str] = {}
    for source in filter(None, file.sources.values()):
        notices += source.notices
        if not source.used:
            notices.append(
                Notice(
                    "unused_file",
                    f"the file '{source.name}' is not used",
                    "Remove it, or check the inputs.",
                    about=(source.name,),
                )
            )
        first_with: dict[str, Table] = {}
        for table in source.tables:
            name = table.data.name
            notices += [
                replace(x, text=f"{name}: {x.text}", about=(source.name,)) for x in table.data.notices
            ]
            if (twin := first_with.setdefault(table.sha256, table)) is not table:
                text = f"{name} is a copy of {twin.data.name}, and counts as a further repeat"
                notices.append(
                    Notice(
                        "copied_file",
                        text,
                        "Remove the copy: it makes the uncertainty too small.",
                        about=(source.name,),
                    )
                )
            for ohms in table.data.reference_impedance or ():
                impedances.setdefault(ohms, name)
    if len(impedances) > 1:
        listed = ", ".join(f"{ohms:g} ohm in {name}" for ohms, name in impedances.items())
        notices.append(
            Notice("impedance", f"the reference impedances differ: {listed}", "Nothing is renormalised.")
        )
    return notices
