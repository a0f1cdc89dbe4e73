"""rfunc's own JSON as a data file."""

import json
from pathlib import Path

import numpy as np
import pytest

from rfunc.errors import RfuncError

SAVED = Path(__file__).parents[2] / "compatibility" / "v1"


def row(output, estimate, u, method="lpu2", hertz=1e9, dof="inf"):
    return {
        "frequency_hz": hertz,
        "output": output,
        "method": method,
        "estimate": estimate,
        "u": u,
        "dof": dof,
    }


def r(a, b, value, hertz=1e9):
    return {"frequency_hz": hertz, "method": "lpu2", "a": a, "b": b, "r": value}


def saved(summary, correlations=(), indent=1, **rest):
    tables = {"summary": summary, "correlations": list(correlations)}
    return json.dumps({"rfunc": 1, "tables": tables, **rest}, indent=indent, sort_keys=True)


@pytest.mark.parametrize("indent", [None, 1])
def test_outputs_keep_their_u_dof_unit_and_correlations(load, indent):
    summary, correlations = [], []
    for hertz, scale in ((2e9, 2), (1e9, 1)):
        summary += [row("K", 98 + scale, 2 * scale, hertz=hertz, dof=5 * scale)]
        summary += [row("G.re", 0.1, 3, hertz=hertz), row("G.im", -0.2, 4, hertz=hertz)]
        correlations += [
            r("K", "G.re", 0.5, hertz),
            r("K", "G.im", 0, hertz),
            r("G.re", "G.im", -0.25, hertz),
        ]
    data = load(saved(summary, correlations, indent, provenance={"units": {"K": "%"}}), "old.json")
    k, g = data.columns
    assert (data.frequency.tolist(), k.values.tolist(), k.unit) == ([1e9, 2e9], [99, 100], "%")
    assert (k.dof.tolist(), g.dof.tolist(), g.values[0]) == ([5, 10], [np.inf] * 2, 0.1 - 0.2j)
    expected = [[[9, -3, 3], [-3, 16, 0], [3, 0, 4]], [[9, -3, 6], [-3, 16, 0], [6, 0, 16]]]
    assert data.covariance(["G", "K"]).tolist() == expected
    assert data.select(np.array([1])).covariance(["G", "K"]).tolist() == expected[1:]
    assert data.covariance(["K", "K"])[0].tolist() == [[4, 4], [4, 4]]


@pytest.mark.parametrize(
    ("results", "certified", "taken"),
    [
        ({"mcm": 4, "lpu1": 1, "lpu2": 2}, None, "lpu2"),
        ({"lpu3": 3, "lpu1": 1}, None, "lpu3"),
        ({"mcm": 4}, None, "mcm"),
        ({"lpu1": 1, "lpu2": None, "mcm": 4}, None, "mcm"),
        ({"lpu2": 2, "mcm": 4}, "mcm", "mcm"),
    ],
)
def test_the_method_is_chosen_and_named(load, results, certified, taken):
    summary = [row("K", 1, u, method, hertz=None) for method, u in results.items()]
    data = load(saved(summary, provenance={"certificate": certified and {"method": certified}}))
    [notice] = data.notices
    assert (data.frequency, data.covariance(["K"]).tolist()) == (None, [[[results[taken] ** 2]]])
    assert (notice.kind, f"of {taken} are taken" in notice.text) == ("treatment", True)


def test_an_interval_alone_gives_a_value_but_no_u(load):
    data = load(saved([row("K", 1, None, "mcm", dof=None)]))
    assert (data.column("K").values.tolist(), data.column("K").dof) == ([1], None)
    with pytest.raises(RfuncError, match="only an interval"):
        data.covariance(["K"])


def test_a_missing_correlation_is_not_taken_for_zero(load):
    data = load(saved([row("A", 1, 1), row("B", 1, 1), row("C", 1, 0)]))
    assert data.covariance(["A", "C"]).tolist() == [[[1, 0], [0, 0]]]
    with pytest.raises(RfuncError, match="lacks a correlation"):
        data.covariance(["A", "B"])


@pytest.mark.parametrize(
    ("rest", "kind"),
    [
        ({"warnings": ["P has an outlier. [outlier]"]}, "doubtful_result"),
        ({"provenance": {"certificate": {"status": "draft"}}}, "doubtful_result"),
        ({"warnings": ["as 1.0.0 wrote them"]}, "note"),
    ],
)
def test_doubts_are_handed_on(load, rest, kind):
    assert load(saved([row("K", 1, 1)], **rest)).notices[-1].kind == kind


@pytest.mark.parametrize("name", ["chain", "forms", "sweep"])
def test_what_1_0_0_saved_is_read(load, name):
    text = (SAVED / f"{name}.evaluate.json").read_text()
    data, summary = load(text), json.loads(text)["tables"]["summary"]
    method = max(each["method"] for each in summary if each["method"] != "mcm")
    rows = [each for each in summary if each["method"] == method]
    variances = np.diagonal(data.covariance([column.name for column in data.columns]), axis1=1, axis2=2)
    assert np.sqrt(variances).ravel().tolist() == pytest.approx([each["u"] for each in rows], rel=1e-14)
    assert f'"output": "{rows[0]["output"]}", "method": "{method}"' in text.splitlines()[data.lines[0] - 1]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ((SAVED / "forms.coverage.json").read_text(), "no results of outputs"),
        (saved([row("K", 1, 1)])[:-9], "not whole JSON"),
        ('{"frequency": [1, 2]}', "not a result that rfunc saved"),
        ('{"rfunc": 2, "tables": {}}', "format '2'"),
        ('{"rfunc": ' + "[" * 200_000, "not a result"),
        (saved([row("K", "1,5", 1)]), "not a number"),
        (saved([row("K", 1, -1)]), "negative"),
        (saved([row("K", 1, 1, dof=0)]), "must be positive"),
        (saved([row("K", 1, 1), row("K", 2, 1)]), "repeats another"),
        (saved([row("K", 1, 1), row("K", 2, 1, hertz=None)]), "no frequency"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(refusal, text, says):
    assert says in refusal(text, "old.json").cause
