"""XML as a tree of plain names with line numbers. No entity is expanded, and nothing is fetched."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from rfunc.errors import RfuncError
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import EXPORT_AGAIN

# The text is decoded already, whatever encoding it declares.
_DECLARATION = re.compile(r"<\?xml\s[^<>\n]*\?>")


@dataclass
class Element:
    tag: str  # without its namespace
    line: int
    attributes: dict[str, str]
    children: list[Element] = field(default_factory=list)
    text: str = ""

    def all(self, *path: str) -> Iterator[Element]:
        """The elements at the end of a path of tags."""
        for child in self.children:
            if child.tag == path[0]:
                yield from child.all(*path[1:]) if path[1:] else [child]

    def first(self, *tags: str) -> Element | None:
        """The first child with any of these tags."""
        return next((child for child in self.children if child.tag in tags), None)

    def walk(self) -> Iterator[Element]:
        yield self
        for child in self.children:
            yield from child.walk()


def parse_xml(text: str) -> Element:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, XMLParser

    class Builder:
        def __init__(self) -> None:
            self.open: list[tuple[Element, list[str]]] = [(Element("", 0, {}), [])]
            self.count = 0

        def start(self, tag: str, attributes: dict[str, str]) -> None:
            element = Element(tag.rpartition("}")[2], expat.CurrentLineNumber, attributes)
            self.count += 1
            bounds.check(self.count, bounds.XML_ELEMENTS, "XML elements", element.line)
            bounds.check(len(self.open), bounds.XML_DEPTH, "XML elements inside each other", element.line)
            self.open[-1][0].children.append(element)
            self.open.append((element, []))

        def data(self, text: str) -> None:
            self.open[-1][1].append(text)

        def end(self, tag: str) -> None:
            element, pieces = self.open.pop()
            element.text = "".join(pieces).strip()

    builder = Builder()
    parser = XMLParser(target=builder, forbid_dtd=True)
    expat = parser.parser
    try:
        parser.feed(_DECLARATION.sub("", text[:1000], count=1) + text[1000:])
        parser.close()
    except DefusedXmlException:
        cause = "the XML has a DOCTYPE, which could define entities, and a certificate needs none"
        raise RfuncError(cause, "Ask for the file without it.", line=expat.CurrentLineNumber) from None
    except (ParseError, ValueError) as error:
        cause = f"this is not whole XML: {str(error).partition(':')[0]}"
        raise RfuncError(cause, EXPORT_AGAIN, line=expat.CurrentLineNumber) from None
    return builder.open[0][0].children[0]
