"""`certificate:`."""

from __future__ import annotations

import datetime
import re
from typing import Any

from rfunc.budget.particulars import Certificate, Contact, Logo
from rfunc.loading.chain import BudgetFile, Chain
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item

_LOGO_BYTES = 5 * 2**20
_IMAGES = {
    "image/png": rb"\x89PNG\r\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/svg+xml": rb"(?s)(\xef\xbb\xbf)?\s*(?=<).{0,4000}?<svg\b",
}
_ISO_DATE = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")


def read_certificate(chain: Chain, file: BudgetFile) -> Certificate:
    values: dict[str, Any] = {}
    with chain.problems.attempt():
        section = file.fields.get("certificate")
        for key, item in section.fields(schema.CERTIFICATE).items() if section else ():
            with chain.problems.attempt(), item.blame():
                if item.value not in (None, ""):  # a form that is not filled in yet
                    values[key] = _logo(item, chain, file.folder) if key == "logo" else _value(key, item)
    return Certificate(**values)


def _value(key: str, item: Item) -> Any:
    if choices := schema.CERTIFICATE[key].get("enum"):
        return item.choice(choices)
    if key in ("laboratory", "customer"):
        fields = item.fields(schema.CONTACT) if item.is_mapping else {"name": item}
        return Contact(**{name: _line(entry) for name, entry in fields.items()})
    if key == "conditions":
        return {name: text for name, entry in item.mapping().items() if (text := _line(entry))}
    if key in ("procedure", "traceability", "remarks"):
        lines = (line for entry in item.one_or_more() for line in entry.text().splitlines())
        return "\n".join(filter(None, (" ".join(line.split()) for line in lines)))
    if key == "date":
        return _period(item)
    return _date(item) if key in ("received", "issued") else _line(item)


def _line(item: Item) -> str:
    return "" if item.value is None else " ".join(item.text().split())


def _date(item: Item) -> str:
    """Any text, since only XML needs the form 2026-03-31; but a date in that form must exist."""
    if _ISO_DATE.fullmatch(text := _line(item)):
        try:
            datetime.date.fromisoformat(text)
        except ValueError:
            raise item.error(f"there is no day {text}", "Write year, month and day: 2026-03-31.") from None
    return text


def _period(item: Item) -> tuple[str, ...]:
    days = list(map(_date, item.entries("[first day, last day]", 2) if item.is_list else [item]))
    if all(map(_ISO_DATE.fullmatch, days)) and days[0] > days[-1]:
        raise item.error("the last day is before the first", "Swap them.")
    return tuple(dict.fromkeys(filter(None, days)))


def _logo(item: Item, chain: Chain, folder: str) -> Logo:
    first, *others = chain.cache.find(item.text("a path"), folder)
    if others:
        raise item.error("this matches several files", "Name one image.")
    raw = chain.content(first, _LOGO_BYTES).raw
    for media_type, start in _IMAGES.items():
        if re.match(start, raw):
            return Logo(media_type, raw)
    raise item.error(
        f"{first} is not a PNG, JPEG, GIF or SVG image", "Save the logo in one of these formats."
    )
