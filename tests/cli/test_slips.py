"""The usual mistakes on a command line each get a remedy."""

import pytest


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("budget.yaml", "The command comes first"),
        ("budget.yaml evaluate", "The command comes first"),
        ("evaluate budget.yaml report.html", "-o before a report's name"),
        ("evaluate budget.yaml --frequency 2 GHz", "in quotes"),
        ("check budget.yaml runs.csv", "--file NAME=PATH"),
        ("inspect a.s1p b.s1p", "one file at a time"),
        ("inspect *.csv", "Name one file here"),
        ("inspect budget.yaml", "rfunc check"),
        ("new", "rfunc models"),
        ("new direct_comparison mine.yaml", "needs -o"),
        ("evaluate budget", "Did you mean 'budget.yaml'?"),
        ("evaluate buget.yaml", "Did you mean 'budget.yaml'?"),
        ("evaluate sensor.yaml", "the working directory"),
    ],
)
def test_a_slip_gets_a_remedy(run, line, remedy):
    assert remedy in run(line, exit=2).stderr
