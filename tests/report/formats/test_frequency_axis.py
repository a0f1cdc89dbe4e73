import numpy as np
import pytest

canvas = pytest.importorskip("rfunc.report.plots.canvas")


@pytest.mark.parametrize(
    ("gigahertz", "scale"),
    [
        ([9e-6, 0.01, 0.05, *range(1, 19)], "log"),
        ([0.01, 1, 18], "log"),
        ([1, 2, 4, 8, 18], "linear"),
        (np.linspace(0.01, 18, 201), "linear"),
        ([0, 0.001, 1, 18], "linear"),
    ],
)
def test_the_axis_is_logarithmic_where_an_uneven_sweep_spans_decades(gigahertz, scale):
    _, (axes,) = canvas.new(3)
    canvas.frequency_axis(axes, np.array(gigahertz) * 1e9)
    assert axes.get_xscale() == scale
