import textwrap

import pytest

import rfunc


@pytest.fixture
def budget_file(tmp_path):
    def write(text):
        path = tmp_path / "budget.yaml"
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return path

    return write


@pytest.fixture
def evaluate(budget_file):
    """Evaluate a budget given as text; by lpu1, or with few trials, unless told otherwise."""

    def run(text, methods="lpu1", trials=20_000, **settings):
        return rfunc.evaluate(budget_file(text), methods=methods, trials=trials, **settings)

    return run
