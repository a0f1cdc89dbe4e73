"""The shipped models against solutions of whole networks: badly matched, and not reciprocal.

The waves come from the linear solver of budgets/simulate.py, which knows no mismatch formula.
"""

import runpy
from pathlib import Path

import numpy as np
import pytest
import yaml

import rfunc

waves = runpy.run_path(Path(__file__).parents[2] / "budgets" / "simulate.py")["waves"]
ETA_S, ETA_D = 0.97, 0.91


@pytest.fixture(params=range(5))
def draw(request):
    """Complex numbers of any phase, with magnitudes from half of `size` to `size`."""
    random = np.random.default_rng(request.param)
    return lambda size, *shape: (
        size * random.uniform(0.5, 1, shape) * np.exp(2j * np.pi * random.random(shape))
    )


@pytest.fixture
def estimates(tmp_path):
    def evaluate(model, outputs, **inputs):
        exact = {name: repr(np.asarray(value).item()) for name, value in inputs.items()}
        path = tmp_path / "budget.yaml"
        path.write_text(yaml.safe_dump({"model": model, "inputs": exact, "outputs": outputs}))
        return [row["estimate"] for row in rfunc.evaluate(path, methods="lpu1").table()]

    return evaluate


def absorbed(wave, reflection):
    return abs(wave) ** 2 - abs(wave * reflection) ** 2


@pytest.mark.parametrize("model", ["direct_comparison", "adapter_comparison"])
def test_comparison_on_a_splitter(model, draw, estimates):
    s, monitor, standard, device = draw(0.3, 3, 3), draw(0.3), draw(0.3), draw(0.4)
    inputs = {"S22": s[1, 1], "S21": s[1, 0], "S31": s[2, 0], "S32": s[2, 1]}
    between = []
    if model == "adapter_comparison":
        between = [a := draw(0.45, 2, 2)]
        inputs |= {"A11": a[0, 0], "A12": a[0, 1], "A21": a[1, 0], "A22": a[1, 1]}

    (side,), wave = waves(s, [monitor], [], standard)
    inputs |= {"P_S": ETA_S * absorbed(wave, standard), "P_MS": absorbed(side, monitor)}
    (side,), wave = waves(s, [monitor], between, device)
    level = 1.7  # the source has drifted meanwhile
    inputs |= {"P_D": level * ETA_D * absorbed(wave, device), "P_MD": level * absorbed(side, monitor)}

    found = estimates(
        [model, "splitter"], ["eta_D", "K_D"], eta_S=ETA_S, Gamma_S=standard, Gamma_D=device, **inputs
    )
    assert found == pytest.approx([ETA_D, inputs["P_D"] / (level * abs(wave) ** 2)], rel=1e-12)


def test_comparison_loss(draw, estimates):
    # With an isolator in front, the source match is the network's own S22.
    source, standard, device = draw(0.5, 3)
    isolator = np.array([[0, 0], [0.8, source]])
    first, second = (absorbed(waves(isolator, [], [], load)[1], load) for load in (standard, device))
    found = estimates("comparison_loss", ["Y"], Gamma_G=source, Gamma_S=standard, Gamma_D=device)
    assert found == pytest.approx([second / first], rel=1e-12)


def test_a_vna_is_calibrated_and_then_calibrates_a_sensor(draw, estimates):
    port, receivers = draw(0.08, 4, 4), draw(0.2, 2)
    for path in [(1, 0), (0, 1), (2, 0), (3, 1)]:  # the main line, and the couplers to R and A
        port[path] = draw(0.6)

    def connect(load):
        (r, a), wave = waves(port, receivers, [], load)
        return a / r, absorbed(wave, load) / abs(r) ** 2

    inputs = {}
    for name, ideal in {"short": -0.9, "open": 0.9, "load": 0}.items():
        defined = ideal + draw(0.1)
        inputs |= {f"def_{name}": defined, f"raw_{name}": connect(defined)[0]}
    standard, device = draw(0.4, 2)
    (raw_s, power_s), (raw_d, power_d) = connect(standard), connect(device)

    found = estimates(
        ["one_port_cal", "vna_power"],
        ["K_D", "Gamma_D"],
        K_S=ETA_S * absorbed(1, standard),
        Gamma_S_raw=raw_s,
        Gamma_D_raw=raw_d,
        p_S=ETA_S * power_s,
        p_D=ETA_D * power_d,
        **inputs,
    )
    assert found == pytest.approx([ETA_D * absorbed(1, device), device.real, device.imag], rel=1e-10)
