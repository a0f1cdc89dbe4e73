"""What is worked out for one model serves the next only if that is the same."""

import numpy as np
from harness import exactly, one_input

from rfunc.model.graph import Graph, Structure


def structure(build):
    graph = Graph()
    return Structure(build(graph.variable(0), graph.variable(1)))


def test_operations_operands_numbers_and_the_order_of_results_count():
    builds = [
        lambda a, b: [a / b],
        lambda a, b: [b / a],
        lambda a, b: [a - b],
        lambda a, b: [a - 1],
        lambda a, b: [a - 2],
        lambda a, b: [a - b, a],
        lambda a, b: [a - b, b],
        lambda a, b: [a, a - b],
    ]
    assert len({structure(build) for build in builds * 2}) == len(builds)
    assert structure(lambda a, b: [a * b, a / b][1:]) == structure(builds[0])


def test_like_budgets_in_a_row_have_their_own_derivatives(lab):
    for factor, value, u in [(2, 3, 0.1), (2, 5, 0.2), (7, 5, 0.2)]:
        found = lab.summary(one_input(f"{{value: {value}, u: {u}}}", f"{factor}*x*x"), "lpu2")
        # The variance of the square of a normal variable.
        assert found["u"] == exactly(factor * np.sqrt(4 * value**2 * u**2 + 2 * u**4))


def test_it_counts_which_inputs_are_exact(lab):
    uncertain = "{value: 3, u: 0.1}"
    for a, b, expected in [
        (uncertain, 3, 0.1 / 3),
        (3, uncertain, 0.1 / 3),
        (uncertain, uncertain, 0.02**0.5 / 3),
    ]:
        found = lab.summary(f"equations: {{y: a/b}}\ninputs: {{a: {a}, b: {b}}}", "lpu1")
        assert found["u"] == exactly(expected)
