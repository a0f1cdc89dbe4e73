"""XML elements as nested calls."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from rfunc.report.characters import printable


def element(tag: str, *children: Element | str | None, **attributes: str) -> Element:
    """A string is its text, without the characters that XML cannot hold. None is left out."""
    made = Element(tag, attributes)
    for child in children:
        if isinstance(child, str):
            made.text = "\n".join(map(printable, child.split("\n")))
        elif child is not None:
            made.append(child)
    return made


def optional(tag: str, text: str) -> Element | None:
    return element(tag, text) if text else None


def content(tag: str, text: str) -> Element | None:
    """Words for people, if there are any."""
    return element(tag, element("dcc:content", text)) if text else None
