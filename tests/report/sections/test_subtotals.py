"""The rows of an earlier budget or instrument, taken together."""

import re

from harness import exactly

METER = """
    functions: {shown(x): x + a + b + c + d}
    inputs: {a: {u: 1}, b: {u: 1}, c: {u: 1}, d: {u: 1}}
    correlations: [[a, b, 0.5]]
"""
EARLIER = "files: {meter: meter.yaml}\nequations: {K: meter.shown(x)}\ninputs: {x: {u: 1}}"
LATER = "files: {working: earlier.yaml}\nequations: {y: K + e}\ninputs: {K: {from: working.K}, e: {u: 2}}"


def evaluated(lab, more=""):
    lab.write("meter.yaml", METER)
    lab.write("earlier.yaml", EARLIER)
    return lab.evaluate(LATER + more)


def test_a_subtotal_holds_its_correlations_and_the_instruments_behind_it(lab):
    result = evaluated(lab)
    lines = result.to_text().partition("Subtotal")[2].splitlines()[2:5]
    assert [re.split(r"\s{2,}| %", line.strip())[:3] for line in lines] == [
        ["working", "2.45", "60.0"],
        ["working/meter", "2.24", "50.0"],
        ["all other rows", "2.00", "40.0"],
    ]
    assert sum(x["share"] for x in result.table("contributions")) == exactly(1)


def test_a_sweep_names_the_subtotal_where_that_is_largest(lab):
    assert evaluated(lab, "\nfrequencies: [1 GHz, 2 GHz]").to_text().count("60 % working\n") == 2
