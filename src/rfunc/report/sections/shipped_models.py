"""The report of `rfunc models`."""

from __future__ import annotations

from collections.abc import Iterator

from rfunc.model import shipped
from rfunc.report.document import Column, Grid, Heading, Paragraph, Part, equations, listed


def all_models() -> Iterator[Part]:
    models = [shipped.model(name) for name in shipped.names()]
    yield Grid(
        [
            Column("Model", [model.name for model in models], "text"),
            Column("Outputs", [", ".join(model.outputs) for model in models], "text"),
            Column("Purpose", [model.title for model in models], "text"),
        ]
    )
    yield Paragraph("`rfunc models NAME` shows one; `rfunc new NAME` prints a budget to start from.", "muted")


def one_model(name: str) -> Iterator[Part]:
    model = shipped.model(name)
    yield Heading(f"{model.name}: {model.title}", 1)
    yield from (Paragraph(" ".join(text.split())) for text in model.description.split("\n\n"))
    yield Heading("Equations", 3)
    yield equations(model.equations)
    yield Grid(
        [
            Column("Input", list(model.inputs), "text"),
            Column(
                "Kind", ["complex" if item.is_complex else "real" for item in model.inputs.values()], "text"
            ),
            Column("Meaning", [item.description for item in model.inputs.values()], "text"),
        ]
    )
    yield Heading("Default outputs", 3)
    yield Paragraph(listed(model.outputs))
    yield Paragraph(f"`rfunc new {model.name}` prints a budget to start from.", "muted")
