"""The report of `rfunc models`."""

from __future__ import annotations

from collections.abc import Iterator

from rfunc.model import shipped
from rfunc.report.document import Column, Grid, Heading, Paragraph, Part, equations
from rfunc.words import listed


def all_models() -> Iterator[Part]:
    models = [shipped.model(name) for name in shipped.names()]
    yield Grid(
        [
            Column("Model", [model.name for model in models], "text"),
            Column("Gives", [", ".join(_gives(model)) for model in models], "text"),
            Column("Purpose", [model.title for model in models], "text"),
        ]
    )
    hint = "`rfunc models NAME` shows one; `rfunc new NAME` prints a budget to start from"
    benches = [f"`rfunc new {name}`" for name in shipped.names("templates") if name not in shipped.names()]
    yield Paragraph(
        hint + (f", as {listed(benches)} does for a particular bench." if benches else "."), "muted"
    )


def _gives(model: shipped.Model) -> list[str]:
    """Its outputs, or else its functions, but for those that only serve the others."""
    names = [heading.partition("(")[0] for heading in model.functions]
    template, formulas = shipped.template(model.name), " ".join(model.functions.values())
    return list(model.outputs) or [f"{name}()" for name in names if name in template or name not in formulas]


def one_model(name: str) -> Iterator[Part]:
    model = shipped.model(name)
    yield Heading(f"{model.name}: {model.title}", 1)
    yield from (Paragraph(" ".join(text.split())) for text in model.description.split("\n\n"))
    for heading, formulas in (("Equations", model.equations), ("Functions", model.functions)):
        if formulas:
            yield Heading(heading, 3)
            yield equations(formulas)
    for header, items in (("Argument", model.arguments), ("Input", model.inputs)):
        if items:
            meanings = [
                x.description + "; new in each use" * (key in model.per_use) for key, x in items.items()
            ]
            yield Grid(
                [
                    Column(header, list(items), "text"),
                    Column("Kind", ["complex" if x.is_complex else "real" for x in items.values()], "text"),
                    Column("Meaning", meanings, "text"),
                ]
            )
    if model.outputs:
        yield Heading("Default outputs", 3)
        yield Paragraph(listed(model.outputs))
    yield Paragraph(f"`rfunc new {model.name}` prints a budget to start from.", "muted")
