"""The methods of propagation. A new one is one entry of METHODS."""

from typing import NamedTuple


class Method(NamedTuple):
    title: str
    function: str  # from a `Run` to a `MethodResult`; named, so that it is imported only when it runs
    order: int = 0  # of the law of propagation; 0 for a method that draws trials


_LPU = "rfunc.propagation.lpu.law:law_of_propagation"

METHODS = {
    "lpu1": Method("first order", _LPU, 1),
    "lpu2": Method("second order", _LPU, 2),
    "lpu3": Method("third order", _LPU, 3),
    "mcm": Method("Monte Carlo", "rfunc.propagation.monte_carlo.method:monte_carlo"),
}
