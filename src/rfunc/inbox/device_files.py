"""The warning that the device's own measurements come from a file that all items share."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from rfunc.budget.resolved import Budget
from rfunc.model.formula import Name, parse, walk
from rfunc.names import spelled
from rfunc.notices import Notice


def shared_device_files(budget: Budget, own_entries: Collection[str]) -> Iterator[Notice]:
    """Only the procedure's own names count: an earlier budget's device, `working/P_D`, is our standard."""
    own, sources = set(map(spelled, own_entries)), budget.read_from
    device = {name for name in sources if name.endswith(("_D", "_D_raw")) or name == "P_MD"}
    if "E_R" in sources:
        device.discard("E_D")  # a VNA's directivity
    doubtful = [each.name for each in budget.inputs if spelled(each.name) in device]

    # An equation may stand in for such an input, and rightly correct the item's data with shared ones.
    derived, inputs = set(device), {spelled(each.name) for each in budget.inputs}
    for name in (name for name in budget.equations if spelled(name) in sources.keys() - inputs):
        uses = {spelled(part.text) for part in walk(parse(budget.equations[name])) if isinstance(part, Name)}
        if uses & derived:
            derived.add(spelled(name))
        elif spelled(name) in device and own.isdisjoint(sources[spelled(name)]):
            doubtful.append(name)

    for name in doubtful:
        for entry, paths in sources[spelled(name)].items():
            if entry not in own:
                files = paths[0] + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")
                yield Notice(
                    "shared_device_file",
                    f"{name} belongs to the device, but every item gets it from {files}",
                    f"Give --file {entry}=PATH with {{}} in the path.",
                    about=(name, entry),
                )
