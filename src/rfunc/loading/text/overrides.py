"""`--set`: replacing any value of a budget before it is read."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from rfunc.errors import RfuncError, nearest
from rfunc.extensions import kind_of
from rfunc.loading.text.item import Item
from rfunc.loading.text.yaml_text import read_yaml
from rfunc.names import spelled

_SOURCE = "--set"
# Where a bare value is short for a mapping with this key.
_SHORTHAND = {"inputs": "value", "files": "path"}
# The other ways to size a component, which a new `u` for its row takes the place of.
_SIZES = ("U", "k", "half_width", "limits")


@dataclass(frozen=True)
class Verbatim:
    """A value whose texts are not read as YAML, and the place that its errors name."""

    value: object
    file: str = _SOURCE
    line: int | None = None


def apply_overrides(
    root: Item, overrides: Mapping[str, object], files: Mapping[str, str], earlier: Callable[[str, str], Item]
) -> None:
    """`files` replaces paths of the root's. `earlier` gives the budget at a path, relative to a folder."""
    rows = []
    for path, value in overrides.items():
        given = value if isinstance(value, Verbatim) else Verbatim(parsed(value, path))
        new = _wrap(given.value, path, given)
        if _earlier_path(root, path.strip().removeprefix("inputs.")):
            rows.append((path.strip().removeprefix("inputs."), new))
        else:
            _set(root, _steps(root, path.strip(), new), new)
    # These come last, because the others may have changed which file is meant.
    for row, new in rows:
        budget, replaced = root, {spelled(name): os.fspath(path) for name, path in files.items()}
        while path := _earlier_path(budget, row):
            name, _, row = row.partition("/")
            folder = "" if spelled(name) in replaced else os.path.dirname(budget.file)
            with new.blame():
                budget, replaced = earlier(replaced.get(spelled(name), path), folder), {}
        _set(budget, _steps(budget, row, new), new)


def _earlier_path(root: Item, row: str) -> str:
    """The path of the earlier budget that a row such as `meter/gain` belongs to, if it does."""
    name, sign, rest = map(spelled, row.partition("/"))
    entry = _entries(root, "files").get(name)
    source = entry.mapping().get("path") if entry and entry.is_mapping else entry
    if not (sign and source) or _component_key(root, name, rest):
        return ""
    return str(source.value) if kind_of(str(source.value)) == "budget" else ""


def parsed(value: object, path: str) -> object:
    """Text as the lists, mappings and texts that it stands for in YAML."""
    try:
        return read_yaml(value, _SOURCE).plain() if isinstance(value, str) else value
    except RfuncError as error:
        raise RfuncError(f"{path}: {error.cause}", error.remedy, _SOURCE) from None


def _wrap(value: object, path: str, place: Verbatim) -> Item:
    if hasattr(value, "tolist"):
        value = value.tolist()
    item = Item(None, place.file, place.line, path)
    if isinstance(value, Mapping):
        item.value = {str(key): _wrap(x, f"{path}.{key}", place) for key, x in value.items()}
    elif isinstance(value, list | tuple):
        item.value = [_wrap(x, f"{path}.{i + 1}", place) for i, x in enumerate(value)]
    elif value is not None:
        item.value = str(value)
    return item


def _steps(root: Item, path: str, new: Item) -> list[str]:
    """The keys that lead to a value. A row may be named as the report names it, as in `Gamma_D/vna.u`."""
    from rfunc.loading.text.schema import BUDGET

    inputs, row = _entries(root, "inputs"), path.removeprefix("inputs.")
    name, sign, rest = re.split(r"([./@+(]|$)", row, maxsplit=1)
    known = spelled(name) in inputs
    if sign == "/":
        return ["inputs", name, "components", *_component(root, name, rest, new)]
    if known and sign in ("@", "+", "("):
        raise new.error(f"this row is worked out from the input {name}", f"Set that, as in {name}.u=0.004.")
    if known and (row != path or name not in BUDGET):
        return ["inputs", *row.split(".")]
    if name not in BUDGET and row == path and path.count("."):
        remedy = nearest(name, [*BUDGET, *inputs], "Begin with one of")
        raise RfuncError(f"unknown key '{name[:60]}'", remedy, new.file, new.line)
    return path.split(".")


def _component(root: Item, name: str, rest: str, new: Item) -> list[str]:
    """The keys below an input's `components:`. A bare number is the row's u."""
    components = _entries(_entries(root, "inputs").get(spelled(name)), "components")
    if not (key := _component_key(root, name, rest)):
        raise _no_such_row(root, name, rest, new)
    below = rest.split(".")[key.count(".") + 1 :]
    if not below and new.value is not None and not new.is_mapping:
        below = ["u"]
    for size in _SIZES if below == ["u"] and components[key].is_mapping else ():
        components[key].mapping().pop(size, None)
    return [*key.split("."), *below]


def _component_key(root: Item, name: str, rest: str) -> str:
    components = _entries(_entries(root, "inputs").get(spelled(name)), "components")
    return max((key for key in components if f"{spelled(rest)}.".startswith(f"{key}.")), key=len, default="")


def _no_such_row(root: Item, name: str, rest: str, new: Item) -> RfuncError:
    inputs = _entries(root, "inputs")
    if "@" in rest:
        return new.error("this row is worked out from another", "Leave out @ and the frequency.")
    rows = [f"{owner}/{key}" for owner, item in inputs.items() for key in _entries(item, "components")]
    row = f"{name}/{rest.partition('.')[0]}"
    remedy = nearest(row, rows, "The components are") or "The budget has no components."
    return new.error(f"there is no row {row}", f"{remedy} To add one, set {name}.components.NAME.u.")


def _entries(parent: Item | None, key: str) -> dict[str, Item]:
    """The mapping under a key, by spelled names. Where it is none, reading the budget will say so."""
    item = parent.mapping().get(key) if parent and parent.is_mapping else None
    return {spelled(name): x for name, x in item.mapping().items()} if item and item.is_mapping else {}


def _set(parent: Item, steps: list[str], new: Item) -> None:
    if parent.path == "outputs" and parent.is_list and not steps[0].isdigit():
        names = [entry.text() for entry in parent.entries()]
        parent.value = {name: Item(None, parent.file, parent.line, f"outputs.{name}") for name in names}
    if isinstance(parent.value, list):
        _set_entry(parent.value, steps, new)
        return
    section, _, name = parent.path.partition(".")
    if isinstance(parent.value, str):
        if section not in _SHORTHAND or "." in name:
            raise new.error(f"{parent.path} is a single value, and has no '{steps[0]}'", "Set it as a whole.")
        parent.value = {_SHORTHAND[section]: Item(parent.value, parent.file, parent.line, parent.path)}
    fields = parent.value = parent.mapping()

    known = {spelled(key): key for key in fields}
    # A key may hold a point, as a band's `8.5 GHz` does.
    length = next((n for n in range(len(steps), 1, -1) if spelled(".".join(steps[:n])) in known), 1)
    key = known.get(spelled(".".join(steps[:length])), steps[0])
    if rest := steps[length:]:
        if key not in fields:
            if parent.path in ("inputs", "files", "outputs"):
                raise new.error(f"there is no '{key}' in {parent.path}", nearest(key, fields))
            fields[key] = Item(None, _SOURCE, None, f"{parent.path}.{key}".removeprefix("."))
        _set(fields[key], rest, new)
    elif new.value is not None:
        fields[key] = new
    elif fields.pop(key, None) is None:
        raise new.error(f"there is no '{key}' to remove", nearest(key, fields))


def _set_entry(entries: list[Item], steps: list[str], new: Item) -> None:
    if steps[0] not in [str(n + 1) for n in range(len(entries))]:
        raise new.error(f"the list has no entry '{steps[0]}'", f"Count its entries from 1 to {len(entries)}.")
    if len(steps) == 1:
        entries[int(steps[0]) - 1] = new
    else:
        _set(entries[int(steps[0]) - 1], steps[1:], new)
