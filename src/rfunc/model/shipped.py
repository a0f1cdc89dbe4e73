"""The shipped models: small YAML files of equations, each with a budget to start from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import yaml

from rfunc.errors import RfuncError, nearest

_FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class ModelInput:
    description: str
    kind: str  # `real`, `ratio`, `power` or `efficiency`; or `complex` or `reflection`

    @property
    def is_complex(self) -> bool:
        return self.kind in ("complex", "reflection")


@dataclass(frozen=True)
class Model:
    name: str
    title: str
    description: str
    equations: dict[str, str]
    functions: dict[str, str]  # by heading, such as `reflection(m)`
    inputs: dict[str, ModelInput]
    arguments: dict[str, ModelInput]  # what its functions take
    per_use: tuple[str, ...]  # the inputs that are new in each use of a function
    outputs: tuple[str, ...]
    results: dict[str, str]  # equations whose plausibility is checked: a `reflection`, or `calibrated`


def names(folder: str = "models") -> list[str]:
    """Of the models, or of the `templates`: one for each model, and some for a particular bench."""
    return sorted(path.stem for path in (_FOLDER / folder).glob("*.yaml"))


def _text(folder: str, name: str) -> str:
    if name not in (known := names(folder)):
        raise RfuncError(f"there is no shipped model '{name}'", nearest(name, known, f"The {folder} are"))
    return (_FOLDER / folder / f"{name}.yaml").read_text(encoding="utf-8")


@cache
def model(name: str) -> Model:
    fields = yaml.load(_text("models", name), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    inputs, arguments = (
        {key: ModelInput(description, kind) for key, (kind, description) in fields.get(section, {}).items()}
        for section in ("inputs", "arguments")
    )
    return Model(
        name,
        fields["title"],
        fields["description"].strip(),
        fields.get("equations", {}),
        fields.get("functions", {}),
        inputs,
        arguments,
        tuple(fields.get("per_use", ())),
        tuple(fields.get("outputs", ())),
        fields.get("results", {}),
    )


def template(name: str) -> str:
    """A commented budget for the model that runs as it is."""
    return _text("templates", name)
