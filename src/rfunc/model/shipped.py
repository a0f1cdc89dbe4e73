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
    inputs: dict[str, ModelInput]
    outputs: tuple[str, ...]
    results: dict[str, str]  # equations whose plausibility is checked: a `reflection`, or `calibrated`


def names() -> list[str]:
    return sorted(path.stem for path in (_FOLDER / "models").glob("*.yaml"))


def _text(folder: str, name: str) -> str:
    if name not in names():
        raise RfuncError(f"there is no shipped model '{name}'", nearest(name, names(), "The models are"))
    return (_FOLDER / folder / f"{name}.yaml").read_text(encoding="utf-8")


@cache
def model(name: str) -> Model:
    fields = yaml.safe_load(_text("models", name))
    return Model(
        name,
        fields["title"],
        fields["description"].strip(),
        fields["equations"],
        {key: ModelInput(description, kind) for key, (kind, description) in fields["inputs"].items()},
        tuple(fields["outputs"]),
        fields.get("results", {}),
    )


def template(name: str) -> str:
    """A commented budget for the model that runs as it is."""
    return _text("templates", name)
