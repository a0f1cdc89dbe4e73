"""A budget as text in a scratch folder, and its tables."""

import textwrap

import pytest

import rfunc


class Lab:
    def __init__(self, folder):
        self.folder = folder

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def load(self, text, **options):
        return rfunc.load(self.write("budget.yaml", text), **options)

    def evaluate(self, text, methods="lpu1", **settings):
        return rfunc.evaluate(self.load(text), methods=methods, **settings)

    def summary(self, text, methods="lpu1", **settings):
        """The one row of a budget with one real output, one point and one method."""
        (found,) = self.evaluate(text, methods, **settings).table("summary")
        return found

    def column(self, text, name, methods="lpu1", **settings):
        return [found[name] for found in self.evaluate(text, methods, **settings).table("summary")]

    def error(self, text, **options):
        with pytest.raises(rfunc.RfuncError) as raised:
            self.load(text, **options)
        return raised.value


def row(result, table="summary", **where):
    (found,) = (x for x in result.table(table) if all(x[key] == value for key, value in where.items()))
    return found


def one_input(form, formula="x", more=""):
    return f"equations:\n  y: {formula}\ninputs:\n  x: {form}\n{more}"


def warned(result, words):
    return any(words in text for text in result.warnings)


def noted(result, words):
    return any(words in text for text in result.notes)


def kinds(result):
    """The names of its warnings."""
    return sorted(text.rpartition("[")[2].removesuffix("]") for text in result.warnings)


def near(value, tolerance):
    return pytest.approx(value, abs=tolerance, rel=0)


def exactly(value, relative=1e-11):
    """To rounding, at any scale."""
    return pytest.approx(value, rel=relative, abs=0)
