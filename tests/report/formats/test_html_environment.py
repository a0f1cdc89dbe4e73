"""Plots in other people's programs."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest

import rfunc

BUDGET = "inputs: {x: {value: 1, u: 0.1}}\noutputs: [x]\nsettings: {methods: [lpu1], trials: 1e5}"


def test_threads_draw_the_same_page_and_leave_the_style_alone(lab):
    result = rfunc.certificate(lab.load(BUDGET))
    page, style = result.to_html(), matplotlib.rcParams.copy()
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: result.to_html(), range(8))) == {page}
    assert dict.items(matplotlib.rcParams) == dict.items(style)


@pytest.mark.parametrize(("backend", "kept"), [("a_missing_backend", False), ("pdf", True)])
def test_a_backend_is_not_needed_and_stays_the_callers(lab, backend, kept):
    program = (
        "import os, sys, rfunc; assert '<figure>' in rfunc.certificate(sys.argv[1]).to_html();"
        "import matplotlib;"
        "print(os.environ['MPLBACKEND'], dict.__getitem__(matplotlib.rcParams, 'backend') == 'pdf')"
    )
    arguments = [sys.executable, "-c", program, lab.write("b.yaml", BUDGET)]
    done = subprocess.run(
        arguments, env={**os.environ, "MPLBACKEND": backend}, capture_output=True, text=True
    )
    assert done.stdout.split() == [backend, str(kept)], done.stderr
