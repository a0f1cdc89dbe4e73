"""The tidy tables, and their CSV and JSON. The expected numbers are closed forms."""

import csv
import hashlib
import io
import json
import math

import numpy as np
import pytest
from pytest import approx

import rfunc
from rfunc.notices import Findings
from rfunc.report.formats import export

SUM = """
    equations: {y: a + b, z: a - b}
    inputs:
      a: {value: 1, u: 3}
      b: {value: 2, u: 4}
    outputs: {y: {limits: [null, 8]}, z: {}}
"""
# The two shares change places along the sweep.
CROSSING = """
    frequencies: [1 GHz, 3 GHz]
    equations: {y: a + p - q}
    inputs:
      a: {value: 0, u: freq/GHz}
      p: {readings: [0, 8]}
      q: {readings: [0, 4]}
    simultaneous: [[p, q]]
"""
COMPLEX = """
    equations: {y: 2j*G + x}
    inputs:
      G: {value: 0.1+0.2j, u: [0.03, 0.01]}
      x: {value: 1, u: 0.05}
"""


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def test_the_columns_are_those_of_the_contract(evaluate):
    result = evaluate(SUM)
    assert {
        name: result.to_csv(name).split("\n")[0].removeprefix("frequency_hz,") for name in result.tables
    } == {
        "summary": "output,method,estimate,u,dof,k,U,p,low,high,s_left,s_right,trials,seed,not_finite",
        "contributions": "output,method,input,estimate,u,dist,dof,sensitivity,contribution,share,"
        "estimate_re,estimate_im,"
        "description,unit,type,stated_value,divisor",
        "validation": "output,method,digits,delta,d_low,d_high,shift,verdict,difference,cause",
        "regions": "output,method,shape,p,k,dof,re,im,u_re,u_im,r,a,b,angle_deg",
        "correlations": "method,a,b,r",
        "conformity": "output,method,lower,upper,p_conform,verdict",
    }


def test_csv_has_empty_cells_infinity_and_whole_counts(evaluate):
    seed = 10**19 + 1
    lpu, mcm, *_ = csv.DictReader(io.StringIO(evaluate(SUM, "lpu1,mcm", seed=seed).to_csv()))
    assert [lpu[name] for name in ("frequency_hz", "estimate", "dof", "trials", "seed")] == [
        "",
        "3.0",
        "inf",
        "",
        "",
    ]
    assert float(lpu["u"]) == approx(5)
    assert [mcm[name] for name in ("trials", "seed", "not_finite")] == ["20000", str(seed), "0"]


def test_csv_numbers_read_back_exactly_across_its_chunks():
    random = np.random.default_rng(1)
    values = random.normal(size=50_010) * 10.0 ** random.integers(-300, 300, 50_010)
    assert [float(line) for line in export.to_csv({"x": values}).split()[1:]] == values.tolist()
    rows = strict_json(export.to_json([("t", {"x": values})], Findings(), {}))["tables"]["t"]
    assert [row["x"] for row in rows] == values.tolist()


def test_csv_special_values():
    table = {"x": np.array([0.1, -0.0, np.nan, -np.inf]), "y": np.array(['a,"b"', None, "c", "d"], object)}
    assert export.to_csv(table) == 'x,y\n0.1,"a,""b"""\n0.0,\n,c\n-inf,d\n'


@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "-A1", "@SUM(A1)", " =A1", "\t=A1", "\r=A1", "a;=A1", "a\n=A1"]
)
@pytest.mark.parametrize("separator", ",;")
def test_no_text_cell_is_a_formula_to_a_spreadsheet(text, separator):
    written = export.to_csv({"x": np.array([1.0]), text: np.array([text], object)})
    rows = list(csv.reader(io.StringIO(written), delimiter=separator))
    assert len(rows) == 2
    assert not any(cell.strip().startswith(tuple("=+-@")) for row in rows for cell in row)


def test_json_holds_the_same_rows_as_python(evaluate):
    result = evaluate(COMPLEX, "lpu1,mcm")
    document = strict_json(result.to_json())
    assert list(document) == ["rfunc", "tables", "warnings", "notes", "provenance"]
    assert document["rfunc"] == 1
    assert document["tables"]["summary"][0]["dof"] == "inf"
    for name, rows in result.tables.items():
        expected = [{key: "inf" if cell == math.inf else cell for key, cell in row.items()} for row in rows]
        assert document["tables"][name] == expected


def test_contributions_are_ranked_at_each_frequency_with_members_behind_their_group(evaluate):
    rows = evaluate(CROSSING).table("contributions")
    assert [(row["frequency_hz"], row["input"]) for row in rows] == [
        *((1e9, name) for name in ("p+q", "p", "q", "a")),
        *((3e9, name) for name in ("a", "p+q", "p", "q")),
    ]
    # The differences p - q are 0 and 4, so their mean has u = 2.
    assert [row["share"] for row in rows] == approx([4 / 5, None, None, 1 / 5, 9 / 13, 4 / 13, None, None])


def test_a_complex_input_has_two_estimates_and_a_padded_matrix(evaluate):
    rows = {row["input"]: row for row in evaluate(COMPLEX).table("contributions")}
    assert [rows["G"][name] for name in ("estimate", "estimate_re", "estimate_im")] == [None, 0.1, 0.2]
    assert [rows["x"][name] for name in ("estimate", "estimate_re", "estimate_im")] == [1, None, None]
    # y.re = x - 2 G.im and y.im = 2 G.re
    assert np.array(rows["G"]["matrix"]) == approx(np.array([[0, -0.02], [0.06, 0]]))
    assert np.array(rows["x"]["matrix"]) == approx(np.array([[0.05, 0], [0, 0]]))


def test_regions_carry_their_centre(evaluate):
    rows = evaluate(COMPLEX).table("regions")
    assert [row["shape"] for row in rows] == ["ellipse", "circle", "rectangle", "sector"]
    centre = [rows[0][name] for name in ("re", "im", "u_re", "u_im", "r", "k")]
    assert centre == approx([0.6, 0.2, math.hypot(0.05, 0.02), 0.06, 0, math.sqrt(-2 * math.log(0.05))])


def test_correlations_and_conformity(evaluate):
    result = evaluate(SUM)
    assert result.table("correlations") == [
        {"frequency_hz": None, "method": "lpu1", "a": "y", "b": "z", "r": approx((9 - 16) / 25)}
    ]
    (row,) = result.table("conformity")
    one_sigma = (1 + math.erf(1 / math.sqrt(2))) / 2
    assert list(row.values()) == [None, "y", "lpu1", None, 8, approx(one_sigma), "pass"]


@pytest.mark.parametrize(
    ("table", "methods", "reason"),
    [
        ("contributions", "mcm", "LPU method"),
        ("validation", "lpu1", "Monte Carlo"),
        ("validation", "mcm", "LPU method"),
        ("regions", "lpu1", "complex"),
        ("correlations", "lpu1", "only one"),
        ("conformity", "lpu1", "limits"),
    ],
)
def test_an_empty_table_says_why(evaluate, table, methods, reason):
    result = evaluate(CROSSING, methods)
    assert result.table(table) == []
    assert result.to_csv(table).count("\n") == 1
    assert reason in result.why_empty(table)
    assert result.why_empty("summary") == ""


def test_an_unknown_table_is_refused_with_the_nearest(evaluate):
    with pytest.raises(rfunc.RfuncError, match="Did you mean 'contributions'"):
        evaluate(SUM).table("contribution")


def test_provenance_records_the_files_and_what_was_changed(budget_file):
    path = budget_file(CROSSING)
    budget = rfunc.load(path, overrides={"inputs.a.u": 0.5})
    provenance = rfunc.evaluate(budget, methods="lpu1", k=2, frequency="3GHz").provenance
    assert provenance["files"] == [
        {"path": str(path), "sha256": hashlib.sha256(path.read_bytes()).hexdigest()}
    ]
    assert provenance["options"] == {"file": {}, "set": {"inputs.a.u": 0.5}, "frequency": ["3GHz"]}
    assert (provenance["rfunc"], provenance["numpy"]) == (rfunc.__version__, np.__version__)
    assert (provenance["settings"]["methods"], provenance["settings"]["k"]) == (["lpu1"], 2)


def test_a_simulation_has_one_table_and_records_its_options(budget_file):
    result = rfunc.coverage(budget_file(SUM), experiments=4000, dof="inf", ignore_correlation=True)
    document = strict_json(result.to_json())
    assert document["provenance"]["coverage"] == {
        "experiments": {"lpu1": 4000},
        "dof": "inf",
        "ignore_correlation": True,
    }
    assert result.to_csv().startswith(
        "frequency_hz,output,method,experiments,coverage,u_coverage,mean_u,p,verdict\n"
    )
    row = document["tables"]["coverage"][0]
    u = math.sqrt(0.95 * 0.05 / 4000)
    assert list(row.values())[1:8] == [
        "y",
        "lpu1",
        4000,
        approx(0.95, abs=4 * u),
        approx(u, rel=0.2),
        approx(5),
        0.95,
    ]
