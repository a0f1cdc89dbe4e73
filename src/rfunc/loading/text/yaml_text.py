"""YAML text to Items. Only YAML's syntax is used: no tag is constructed and no scalar converted."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import yaml

from rfunc import limits
from rfunc.errors import RfuncError
from rfunc.loading.text.item import Item

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_QUOTES = 'A comma or bracket inside {...} or [...] needs quotes, as in {value: "polar(cert[2], 30)"}.'
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "map", "seq"))}


def read_yaml(text: str, file: str) -> Item:
    if found := re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text):
        cause = f"the text holds the control character U+{ord(found.group()):04X}"
        raise RfuncError(cause, "Remove it.", file, text.count("\n", 0, found.start()) + 1)
    try:
        return _Builder(text, file).document()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text.split("\n"), file) from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        raise RfuncError(f"this is not valid YAML: {error}", "Save the budget as plain text.", file) from None


def _syntax_error(error: yaml.MarkedYAMLError, lines: list[str], file: str) -> RfuncError:
    context = error.context or ""
    # An unclosed quote or bracket is noticed far below the line that opened it.
    opened = error.context_mark if re.search("flow|quoted|simple key", context) else None
    mark = opened or error.problem_mark
    number = min(mark.line, len(lines) - 1) if mark else 0
    line = lines[number]
    remedy = "Check the indentation, and that each key has a colon and a space. Quote text that holds ': '."
    if "\t" in line[: len(line) - len(line.lstrip())]:
        remedy = "Indent with spaces, not tabs."
    elif "\\" in line and '"' in line:
        remedy = "A backslash is special in double quotes. Write the path with / or in single quotes."
    elif line.count('"') % 2 or "quoted" in context:
        remedy = "A quote is opened on this line and not closed."
    elif re.search(r"[:,\[-] *[*&%@]", line):
        remedy = "Put a value that starts with *, &, % or @ in quotes."
    elif "flow" in context:
        remedy = f"{_QUOTES} Also check that each bracket is closed and that commas part the entries."
    return RfuncError(f"this is not valid YAML: {error.problem}", remedy, file, number + 1)


class _Builder:
    def __init__(self, text: str, file: str):
        self.events: Iterator[Any] = yaml.parse(text, _LOADER)
        self.file = file
        self.anchors: dict[str, Item] = {}
        self.count = self.copied = 0

    def document(self) -> Item:
        documents = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                item = self.item(next(self.events), "", 0, in_flow=False)
                if item.value is not None:
                    documents.append(item)
                if len(documents) > 1:
                    raise item.error("a second YAML document starts here", "Keep one budget in each file.")
        return documents[0] if documents else Item(None, self.file, None)

    def new(self, line: int | None, path: str, depth: int) -> Item:
        self.count += 1
        item = Item(None, self.file, line, path)
        if depth > limits.YAML_DEPTH:
            cause = f"the YAML is nested more deeply than the limit of {limits.YAML_DEPTH}"
            raise RfuncError(cause, "Check the brackets and the indentation.", self.file, line)
        if self.count > limits.YAML_NODES:
            cause = f"the YAML, with its aliases expanded, exceeds the limit of {limits.YAML_NODES} values"
            raise RfuncError(cause, "Move long lists to a data file.", self.file, line)
        return item

    def item(self, event: Any, path: str, depth: int, in_flow: bool) -> Item:
        item = self.new(event.start_mark.line + 1, path, depth)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise item.error(f"the alias *{event.anchor} has no anchor above it", "Put text in quotes.")
            return self.copy(self.anchors[event.anchor], path, depth)
        if event.tag not in _PLAIN_TAGS:
            raise item.error(
                f"the YAML tag '{event.tag}' is not allowed", "Put text that starts with ! in quotes."
            )
        if isinstance(event, yaml.ScalarEvent):
            if in_flow and not event.style and event.value.count("(") > event.value.count(")"):
                raise item.error(f"'{event.value[:60]}' ends before its closing bracket", _QUOTES)
            if event.style or event.value not in ("", "~", "null", "Null", "NULL"):
                item.value = event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            item.value = self.sequence(item, depth + 1, bool(event.flow_style))
        else:
            item.value = self.mapping(item, depth + 1, bool(event.flow_style))
        if event.anchor:
            self.anchors[event.anchor] = item
        return item

    def sequence(self, parent: Item, depth: int, flow: bool) -> list[Item]:
        entries: list[Item] = []
        touching, end = [], None
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            entries.append(self.item(event, f"{parent.path}.{len(entries) + 1}", depth, flow))
            touching.append((event.start_mark.line, event.start_mark.column - 1) == end)
            end = event.end_mark.line, event.end_mark.column
        # [1,02, 1,03] is two readings to a European, and four to YAML.
        pairs = len(entries) >= 4 and all(touching[1::2]) and not any(touching[::2])
        if pairs and all(re.fullmatch(r"[-+]?\d+([eE][-+]?\d+)?", str(entry.value)) for entry in entries):
            raise parent.error(
                "the commas in this list look like decimal commas",
                "Write decimals with a point, and a space after each comma that parts two entries.",
            )
        return entries

    def mapping(self, parent: Item, depth: int, flow: bool) -> dict[str, Item]:
        fields: dict[str, Item] = {}
        merged: dict[str, Item] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.item(event, parent.path, depth, flow)
            name = event.value if isinstance(event, yaml.ScalarEvent) else key.text("a name as the key")
            if name in fields:
                raise key.error(
                    f"the key '{name[:60]}' is repeated; it first stands on line {fields[name].line}",
                    "Remove or rename one of them.",
                )
            path = parent.path if name == "<<" else f"{parent.path}.{name[:60]}".removeprefix(".")
            fields[name] = self.item(next(self.events), path, depth, flow)
            fields[name].line = key.line
        for source in fields.pop("<<").one_or_more() if "<<" in fields else []:
            merged = source.mapping() | merged
        return merged | fields

    def copy(self, source: Item, path: str, depth: int) -> Item:
        item = self.new(source.line, path, depth)
        if isinstance(source.value, list):
            item.value = [self.copy(x, f"{path}.{i + 1}", depth + 1) for i, x in enumerate(source.value)]
        elif isinstance(source.value, dict):
            item.value = {k: self.copy(x, f"{path}.{k[:60]}", depth + 1) for k, x in source.value.items()}
        else:
            item.value = source.value
            self.copied += len(source.value or "")
            if self.copied > limits.ALIASED_CHARACTERS:
                cause = f"aliases repeat more text than the limit of {limits.ALIASED_CHARACTERS} characters"
                raise RfuncError(cause, "Name a repeated formula under `equations:`.", self.file, source.line)
        return item
