"""A digital calibration certificate (DCC): the quantities of its results, each with its frequencies."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rfunc.errors import RfuncError, nearest
from rfunc.notices import TREATMENT, Notice
from rfunc.readers.datafile import DataFile, ReadOptions
from rfunc.readers.results.si_quantity import ASK_ISSUER, FORMS, check_length, read_quantity
from rfunc.readers.results.stated import DRAFT, Stated, side_by_side
from rfunc.readers.results.xml_tree import Element, parse_xml
from rfunc.readers.text import bounds
from rfunc.readers.text.decoding import quote, setting
from rfunc.readers.text.frequency import in_hertz, says_frequency
from rfunc.units import FREQUENCY_UNITS

_SAYS_DRAFT = re.compile(r"\bDRAFT\b")
_METHOD = re.compile(r"\b(?:lpu[123]|mcm)\b")
_CHOOSE = f"Choose one result or table by its name, with {setting('sheet')}."

# A quantity, with the names of the result and the lists that it stands in.
Found = tuple[tuple[str, ...], Stated]


def read_dcc(text: str, name: str, options: ReadOptions) -> DataFile:
    root = parse_xml(text)
    if root.tag != "digitalCalibrationCertificate":
        cause = f"this XML is a {quote(root.tag)}, not a digital calibration certificate"
        raise RfuncError(cause, "Export the data as a table (CSV).", line=root.line)
    for element in root.walk():
        element.tag = element.tag.removesuffix("XMLList")
    results = [
        list(_quantities(result, (_names(outer)[0], _names(result)[0]), _condition(outer)))
        for outer in root.all("measurementResults", "measurementResult")
        for result in outer.all("results", "result")
    ]
    quantities = _named([each for found in _chosen(results, options.sheet) for each in _joined(found)])
    if not quantities:
        raise RfuncError("the certificate's results hold no quantity beside the frequency", ASK_ISSUER)
    format = f"Digital calibration certificate {root.attributes.get('schemaVersion', '')[:20]}".strip()
    data = side_by_side(name, format, quantities, gap_remedy=_CHOOSE)
    data.notices += _notices(root, quantities)
    return data


def _notices(root: Element, quantities: list[Stated]) -> Iterator[Notice]:
    used = (e.text for holder in root.walk() if holder.tag == "usedMethod" for e in holder.walk())
    method = next((found[0] for text in used if (found := _METHOD.search(text))), "")
    text = f"The certificate's results{f' by {method}' if method else ''} are taken as it states them."
    text += " A DCC has no degrees of freedom"
    if sum(quantity.covariance is not None for quantity in quantities) > 1:
        text += " and no correlations between quantities, so these count as independent"
    yield Notice(TREATMENT, f"{text}.")
    if any(_SAYS_DRAFT.search(e.text) for holder in root.all("administrativeData") for e in holder.walk()):
        yield DRAFT


def _names(element: Element) -> list[str]:
    """In each language, English first. An element without a name has an empty one."""
    contents = sorted(element.all("name", "content"), key=lambda each: each.attributes.get("lang") != "en")
    return [" ".join(content.text[:200].split()) for content in contents if content.text] or [""]


def _quantities(holder: Element, path: tuple[str, ...], sweep: np.ndarray | None) -> Iterator[Found]:
    """Those of a result or a list. `sweep` holds unless it has a frequency of its own."""
    members = [x for child in holder.children for x in (child.children if child.tag == "data" else [child])]
    elements = [member for member in members if member.tag == "quantity"]
    own = [(element, stated) for element in elements if (stated := _quantity(element))]
    rank, index = max(((_is_frequency(*each), -i) for i, each in enumerate(own)), default=(0, 0))
    stated_sweep = _hertz(own.pop(-index)[1]) if rank else _condition(holder)
    sweep = sweep if stated_sweep is None else stated_sweep
    for element, stated in own:
        hertz = _condition(element)
        hertz = sweep if hertz is None else hertz
        # A list is a table even without a frequency, while a result's own quantities need not agree.
        others = [len(other.values) for _, other in own] if holder.tag == "list" else []
        count = len(hertz) if hertz is not None and len(hertz) > 1 else max([len(stated.values), *others])
        check_length(len(stated.values), count, int(stated.lines[0]))
        stated.name = stated.name or next(filter(None, reversed(path)), "quantity")
        yield path, _gathered([stated] * (count // len(stated.values)), hertz)
    for member in members:
        if member.tag == "list":
            yield from _quantities(member, (*path, _names(member)[0]), sweep)


def _quantity(element: Element) -> Stated | None:
    name, *aliases = _names(element)
    holder = element.first("hybrid") or element
    forms = [form for form in holder.children if form.tag in FORMS and not form.first(*FORMS)]
    if chars := element.first("chars"):
        cells = np.array(chars.text.split() or [""], dtype=object)
        stated = Stated("", None, cells, np.full(len(cells), chars.line))
    elif forms:
        # A hybrid states one quantity in several units, the SI's own first.
        stated = max(map(read_quantity, forms), key=_preference)
        name = name or next((label.text[:200] for label in forms[0].all("label")), "")
    elif element.first("list", "hybrid"):
        stated = Stated("", None, np.full(1, np.nan), np.full(1, element.line))
        remedy = "Ask the issuer for si:realListXMLList, or give the values in a table."
        stated.refusal = RfuncError("it is a nested si:list, which is not read", remedy, line=element.line)
    else:
        return None
    stated.name, stated.aliases = name or element.attributes.get("refType", "")[:200], tuple(aliases)
    if stated.refusal:
        stated.refusal.cause = f"{quote(stated.name)}: {stated.refusal.cause}"
    if stated.covariance is None and element.first("relativeUncertainty"):
        stated.why_not = "the file gives only a relative one, without saying whether it is expanded"
    return stated


def _preference(stated: Stated) -> tuple[bool, bool, bool]:
    return stated.refusal is None, stated.unit in FREQUENCY_UNITS, stated.covariance is not None


def _is_frequency(element: Element, stated: Stated) -> int:
    """How surely a quantity is the frequency of those beside it; 0 if it is not."""
    says = max(map(says_frequency, (stated.name, *stated.aliases)))
    is_index = "tableIndex" in element.attributes.get("refType", "")
    if stated.values.dtype != float or not (stated.unit in FREQUENCY_UNITS or says == 3):
        return 0
    return says + 4 * is_index + 1 if says == 3 or is_index or stated.covariance is None else 0


def _hertz(stated: Stated) -> np.ndarray:
    if stated.refusal:
        raise stated.refusal
    if stated.unit not in FREQUENCY_UNITS:
        cause = f"the frequency is in {quote(stated.unit or 'one')}, not in hertz"
        raise RfuncError(cause, ASK_ISSUER, line=int(stated.lines[0]))
    return in_hertz(stated.values, stated.unit, stated.lines, ASK_ISSUER)


def _condition(holder: Element) -> np.ndarray | None:
    """The frequency, where it is given as an influence condition."""
    for condition in holder.all("influenceConditions", "influenceCondition"):
        for element in condition.all("data", "quantity"):
            names = [name for name in (_names(condition)[0], _names(element)[0]) if name]
            # Only the plain word: "Mains frequency" is another matter.
            if names and all(says_frequency(name) == 3 for name in names):
                stated = _quantity(element)
                return _hertz(stated) if stated and stated.values.dtype == float else None
    return None


def _gathered(pieces: list[Stated], hertz: np.ndarray | None) -> Stated:
    """The pieces of one quantity as one, at these frequencies."""
    values = np.concatenate([piece.values for piece in pieces])
    parts = 1 + np.iscomplexobj(values)
    blocks = [
        np.full((len(x.values), parts, parts), np.nan) if x.covariance is None else x.covariance
        for x in pieces
    ]
    return replace(
        pieces[0],
        frequency=None if hertz is None else np.resize(hertz, len(values)),
        values=values,
        lines=np.concatenate([piece.lines for piece in pieces]),
        covariance=None if all(piece.covariance is None for piece in pieces) else np.concatenate(blocks),
        refusal=next((piece.refusal for piece in pieces if piece.refusal), None),
    )


def _joined(found: list[Found]) -> Iterator[Found]:
    """A table may be written row by row, as a list for each frequency."""
    groups: dict[object, list[Found]] = defaultdict(list)
    for number, (path, stated) in enumerate(found):
        is_cell = stated.frequency is not None and len(stated.values) == 1
        key = (path[:-1], stated.name, stated.unit, stated.values.dtype) if is_cell else number
        groups[key].append((path, stated))
    for group in groups.values():
        path, stated = group[0]
        if len(group) > 1:
            pieces = [piece for _, piece in group]
            hertz = np.concatenate([piece.frequency for piece in pieces if piece.frequency is not None])
            path, stated = path[:-1], _gathered(pieces, hertz)
        yield path, stated


def _chosen(results: list[list[Found]], wanted: str | int | None) -> list[list[Found]]:
    bounds.check(sum(len(x.values) for found in results for _, x in found), bounds.NUMBERS, "numbers")
    if wanted is None:
        return results
    text = str(wanted).strip().casefold()
    named = [[x for x in found if text in map(str.casefold, x[0])] for found in results]
    placed = [found for position, found in enumerate(results, 1) if str(position) == text]
    if placed and (isinstance(wanted, int) or not any(named)):
        return placed
    if not any(named):
        names = dict.fromkeys(name for found in results for path, _ in found for name in path if name)
        remedy = f"{nearest(str(wanted), names, 'It has')} Correct {setting('sheet')}."
        raise RfuncError(f"the certificate has no result or table {quote(str(wanted))}", remedy)
    return named


def _named(found: list[Found]) -> list[Stated]:
    """Quantities of one name are told apart by the nearest list or result whose names differ."""
    paths: dict[str, list[tuple[str, ...]]] = defaultdict(list)
    for path, stated in found:
        paths[stated.name].append(path)
    uses = {name: Counter(x for path in own for x in set(path)) for name, own in paths.items()}
    for path, stated in found:
        own = [holder for holder in path if holder and uses[stated.name][holder] == 1]
        if own and len(paths[stated.name]) > 1:
            stated.name, stated.aliases = f"{own[-1]}: {stated.name}", (stated.name, *stated.aliases)
    return [stated for _, stated in found]
