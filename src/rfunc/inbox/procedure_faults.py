"""Telling a wrong procedure from a wrong item. A slip in the one must not supersede every report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress

from rfunc.api.budgets import Budget
from rfunc.errors import RfuncError, each_of
from rfunc.inbox.arguments.request import Request, WrongProcedure
from rfunc.inbox.intake import InboxItem
from rfunc.inbox.loader import ABSENT, Loader
from rfunc.loading.text.overrides import Verbatim
from rfunc.units import parse_frequency

_SAMPLES = 5  # items whose values are tried


def check_without_items(loader: Loader, items: Sequence[InboxItem]) -> bool:
    """Raise what is wrong whatever the items' files hold. False if the items' values hide the answer."""
    request, faults = loader.request, []
    for end in (end.strip() for text in request.frequency for end in text.split(":", 1) if end.strip()):
        parse_frequency(end)
    samples = _sample_values(request, items)
    loader.check_keys(samples[0] if samples else {})
    for values in samples:
        absent = {key.split(".")[1]: ABSENT for key in values if key.startswith("files.")}
        absent |= {entry: ABSENT + pattern.text for entry, pattern in request.patterns.items()}
        errors = [error for error in _errors(loader, absent, values) if error.file != ABSENT]
        if not errors:
            return True
        if not any(error.cause.startswith((f"{key}:", f"{key}.")) for error in errors for key in values):
            faults.append(errors)
    if faults:
        raise WrongProcedure(faults[0])
    return False


def _sample_values(request: Request, items: Sequence[InboxItem]) -> list[dict[str, Verbatim]]:
    samples = []
    for name in [item.name for item in items] or ["item"]:
        with suppress(RfuncError):
            samples.append(request.values(name))
        if len(samples) == (_SAMPLES if request.own_keys else 1):
            break
    return samples


def check_by_items(loader: Loader, items: Sequence[InboxItem], sound: Collection[str]) -> None:
    """Raise a fault of the procedure that shows only with data.

    No item may load, and there must be a second witness: another item with the very same error, the files
    that the procedure itself names, or an item that had results from the same files (`sound`).
    """
    suspects: list[tuple[str, RfuncError]] = []
    for item in items:
        try:
            loader.load(item)
            return
        except RfuncError as error:
            places = (loader.request.procedure, "--set", None)
            suspects += [(item.name, each) for each in each_of(error) if each.file in places]
    guilty = [(name, error) for name, error in suspects if name in sound]
    if suspects and not guilty:
        as_written = {(error.file, error.line) for error in _errors(loader, {}, items[0].values)}
        own = (loader.disk.key(path) for item in items for path in item.paths)
        if loader.reads.files.keys().isdisjoint(own) and all(found for *_, found in loader.reads.globs):
            guilty = [(name, x) for name, x in suspects if (x.file, x.line) in as_written]
        else:
            counts = Counter(str(error) for _, error in suspects)
            guilty = [(name, error) for name, error in suspects if counts[str(error)] > 1]
    if guilty:
        raise WrongProcedure([error for name, error in guilty if name == guilty[0][0]])


def check_loaded(request: Request, budget: Budget) -> None:
    """What a procedure may lack although it loads."""
    try:
        budget.require_outputs()
        if any(each.format == "xml" for each in request.destinations):
            from rfunc.report.certificate.digital import require_particulars

            lacking = (f"certificate.{key}." for key in budget.certificate.missing("laboratory.country"))
            if not all(key.startswith(tuple(f"{own}." for own in request.own_keys)) for key in lacking):
                require_particulars(budget.certificate, budget.name)
    except RfuncError as error:
        raise WrongProcedure(each_of(error)) from None


def _errors(loader: Loader, files: Mapping[str, str], values: Mapping[str, Verbatim]) -> list[RfuncError]:
    try:
        loader.load_with(files, {path: [path] for path in files.values()}, values)
    except RfuncError as error:
        return each_of(error)
    return []
