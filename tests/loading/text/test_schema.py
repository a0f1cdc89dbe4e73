"""The schema's tables are the parser's keys. These tests keep its types, and the manual, in step as well."""

import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml
from harness import one_input

from rfunc.budget.settings import Settings
from rfunc.loading.text import schema
from rfunc.model import shipped
from rfunc.model.functions import FUNCTIONS

ROOT = Path(__file__).parents[3]
VALIDATOR = jsonschema.Draft202012Validator(schema.json_schema())
BUDGETS = [*ROOT.glob("budgets/**/*.yaml"), *ROOT.glob("tests/compatibility/*/*.yaml")]


@pytest.mark.parametrize("path", BUDGETS, ids=lambda path: path.name)
def test_budgets_that_load_are_valid(path):
    # An editor's YAML 1.2 has no dates: they are text.
    budget = json.loads(json.dumps(yaml.safe_load(path.read_text(encoding="utf-8")), default=str))
    assert list(VALIDATOR.iter_errors(budget)) == []


@pytest.mark.parametrize(
    "text",
    [
        one_input("{u: 1, halfwidth: 1}"),
        one_input("{dist: lognormal, u: 1}"),
        one_input("{value: 1j, u: [1, 2, 3]}"),
        one_input("{value: 1, components: {a: {value: 1, u: 1}}}"),
        one_input("1", more="files: {a: {unit: GHz}}"),
        one_input("1", more="settings: {interval: widest}"),
        one_input("1", more="model: unknown"),
        one_input("1", more="outputs: {y: {limits: [1]}}"),
    ],
)
def test_what_the_schema_refuses_the_parser_does(lab, text):
    assert not VALIDATOR.is_valid(yaml.safe_load(text))
    assert lab.error(text).line


def test_every_setting_is_a_key():
    assert set(schema.SETTINGS) == set(vars(Settings()))


def test_the_manual_names_every_key_distribution_function_and_model():
    page = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("docs/*.md"))
    code = set(re.findall(r"[\w-]+", " ".join(re.findall("`[^`\n]+`", page))))
    tables = (
        schema.BUDGET,
        schema.INPUT,
        schema.FILE,
        schema.GRID,
        schema.OUTPUT,
        schema.SETTINGS,
        FUNCTIONS,
    )
    assert {name for table in tables for name in table} - code == set()
    assert set(schema.DISTS) - code == set()
    models = (ROOT / "docs" / "models.md").read_text(encoding="utf-8")
    assert sorted(re.findall("^## (.+)", models, re.MULTILINE)) == shipped.names()
