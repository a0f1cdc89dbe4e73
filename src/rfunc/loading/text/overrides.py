"""`--set`: replacing any value of a budget before it is read."""

from __future__ import annotations

from collections.abc import Mapping

from rfunc.errors import RfuncError, nearest
from rfunc.loading.text.item import Item
from rfunc.loading.text.yaml_text import read_yaml
from rfunc.names import spelled

_SOURCE = "--set"
# Where a bare value is short for a mapping with this key.
_SHORTHAND = {"inputs": "value", "files": "path"}


def apply_overrides(root: Item, overrides: Mapping[str, object]) -> None:
    for path, value in overrides.items():
        _set(root, path.strip().split("."), _item(value, path))


def _item(value: object, path: str) -> Item:
    if isinstance(value, str):
        try:
            value = _plain(read_yaml(value, _SOURCE))
        except RfuncError as error:
            raise RfuncError(f"{path}: {error.cause}", error.remedy, _SOURCE) from None
    return _wrap(value, path)


def _plain(item: Item) -> object:
    if item.is_mapping:
        return {key: _plain(entry) for key, entry in item.mapping().items()}
    return [_plain(entry) for entry in item.entries()] if item.is_list else item.value


def _wrap(value: object, path: str) -> Item:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return Item({str(key): _wrap(x, f"{path}.{key}") for key, x in value.items()}, _SOURCE, None, path)
    if isinstance(value, list | tuple):
        return Item([_wrap(x, f"{path}.{i + 1}") for i, x in enumerate(value)], _SOURCE, None, path)
    return Item(None if value is None else str(value), _SOURCE, None, path)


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
