"""A budget's sections, its format version and its `settings:`."""

from __future__ import annotations

from rfunc.budget.settings import Settings
from rfunc.errors import RfuncError
from rfunc.loading.text import schema
from rfunc.loading.text.item import Item
from rfunc.loading.text.problems import ProblemList


def read_sections(root: Item, problems: ProblemList) -> dict[str, Item]:
    unknown: list[RfuncError] = []
    fields = root.fields(schema.BUDGET, unknown)
    item = fields.get("rfunc")
    if item and item.text().strip() not in (str(schema.FORMAT_VERSION), f"{schema.FORMAT_VERSION}.0"):
        raise item.error(
            f"this rfunc reads format version {schema.FORMAT_VERSION}, not '{item.text()[:20]}'",
            "Upgrade rfunc to read a newer budget.",
        )
    for error in unknown:
        problems.add(error)
    if unknown:
        problems.raise_any()  # a misspelt section would make everything in it look missing
    return fields


def read_settings(section: Item | None, problems: ProblemList) -> Settings:
    settings = Settings()
    with problems.attempt():
        fields = section.fields(schema.SETTINGS) if section else {}
        # `p` first, because it would end a fixed `k`.
        for key, item in sorted(fields.items(), key=lambda pair: pair[0] != "p"):
            with problems.attempt(), item.blame():
                texts = [entry.text() for entry in (item.one_or_more() if key == "methods" else [item])]
                settings = settings.override(**{key: ",".join(texts)})
    return settings
