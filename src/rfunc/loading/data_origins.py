"""The files from which a budget's quantities take their values. Those of an instrument do not count."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from rfunc.errors import RfuncError
from rfunc.loading.chain import BudgetFile
from rfunc.loading.quantities.stated_uncertainty import SIZES
from rfunc.loading.text.item import Item
from rfunc.model.formula import Column, Formula, parse, walk
from rfunc.names import spelled

# What gives an input its value, or its radius where it has none.
_VALUES = ("value", "readings", "from", "limits", "radius", "vswr", "return_loss")


def data_origins(file: BudgetFile) -> dict[str, dict[str, tuple[str, ...]]]:
    """For each input, and each equation that was needed: its entries of `files:`, with their paths."""
    equations = file.equations
    found = {key: _entries(file, _values(declared.item)) for key, declared in file.inputs.items() if declared}
    for key in equations.known:  # each comes after those that it uses
        if key in equations.defined and key not in found:
            found[key] = _entries(file, [equations.defined[key].formula])
            for name in equations.defined[key].uses:
                found[key] |= found.get(name, {})
    return found


def stated_in(file: BudgetFile, item: Item, component: str) -> frozenset[str]:
    """The digests of the data files that give an input its value, and also this component its size."""

    def digests(formulas: Iterable[Formula]) -> frozenset[str]:
        sources = filter(None, map(file.sources.get, _entries(file, formulas)))
        return frozenset(table.sha256 for source in sources for table in source.tables)

    found = digests(_values(item))
    if component and found:
        return found & digests(_values(item.mapping()["components"].mapping()[component], SIZES))
    return found


def _values(item: Item, keys: Sequence[str] = _VALUES) -> Iterator[Formula]:
    """The formulas under these keys."""
    if item.is_mapping:
        fields = item.mapping()
        entries = fields["bands"].mapping().values() if "bands" in fields else map(fields.get, keys)
        yield from (formula for entry in entries if entry for formula in _values(entry, keys))
    elif item.is_list:
        yield from (formula for entry in item.entries() for formula in _values(entry, keys))
    elif "." in (text := str(item.value).removesuffix("%")) or "[" in text:
        with suppress(RfuncError):
            yield parse(text)


def _entries(file: BudgetFile, formulas: Iterable[Formula]) -> dict[str, tuple[str, ...]]:
    entries = {}
    for name in (spelled(x.file) for formula in formulas for x in walk(formula) if isinstance(x, Column)):
        if source := file.sources.get(name):
            entries[name] = tuple(table.data.name for table in source.tables)
        elif name in file.budgets:
            entries[name] = (file.budgets[name].root.file,)
    return entries
