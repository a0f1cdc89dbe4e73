"""The same work in MetroloPy, suncal and GTC. Monte Carlo functions return [mean, u, low, high].

Run as a script, it is a user's whole suncal program for one point of comparison loss.
"""

import json
import math
import sys
from pathlib import Path

import numpy as np

TRIALS = 1_000_000
# In re and im, which both tools run faster than complex numbers.
_PARTS = ("dr", "di", "sr", "si", "gr", "gi")
_LOSS = (
    "Y = (1 - dr**2 - di**2)/(1 - sr**2 - si**2) * ((1 - sr*gr + si*gi)**2 + (sr*gi + si*gr)**2)"
    "/((1 - dr*gr + di*gi)**2 + (dr*gi + di*gr)**2)"
)


def _simulated(y) -> list[float]:
    y.p, y.cimethod = 0.95, "symmetric"
    y.sim(TRIALS)
    return [y.xsim, y.usim, *y.cisim]


def metrolopy_loss(point: np.ndarray) -> list[float]:
    from metrolopy import gummy

    dr, di, sr, si, gr, gi = (gummy(x, u) if u else x for *parts, u in point.tolist() for x in parts)
    mismatch = ((1 - sr * gr + si * gi) ** 2 + (sr * gi + si * gr) ** 2) / (
        (1 - dr * gr + di * gi) ** 2 + (dr * gi + di * gr) ** 2
    )
    return _simulated((1 - dr**2 - di**2) / (1 - sr**2 - si**2) * mismatch)


def metrolopy_case_1a() -> list[float]:
    from metrolopy import gummy

    return _simulated(1 - gummy(0, 0.005) ** 2 - gummy(0, 0.005) ** 2)


def metrolopy_vna(readings: np.ndarray) -> list[float]:
    from metrolopy import MultiTDist, gummy

    count = len(readings)
    p_s, p_d, *parts = gummy.create(MultiTDist(readings.mean(axis=0), np.cov(readings.T) / count, count - 1))
    raw_s, raw_d, e_d, e_s, e_r = zip(parts[::2], parts[1::2], strict=True)

    def mismatch(raw):
        # 1 - E_S Gamma is E_R/(E_R + E_S (raw - E_D)), and E_R cancels in the ratio.
        re, im = raw[0] - e_d[0], raw[1] - e_d[1]
        return (e_r[0] + e_s[0] * re - e_s[1] * im) ** 2 + (e_r[1] + e_s[0] * im + e_s[1] * re) ** 2

    return _simulated(p_d / p_s * mismatch(raw_s) / mismatch(raw_d))


def calibration_points(folder: Path) -> list[dict]:
    """The numbers of budgets/direct-comparison at each point, read without rfunc."""
    import skrf.io

    certificate = np.loadtxt(folder / "standard-certificate.csv", delimiter=",", skiprows=2)
    powers = np.loadtxt(folder / "power-readings.csv", delimiter=",", skiprows=2)[:, 1:]
    splitter = skrf.io.Touchstone(folder / "splitter.s3p").s
    device = np.array([skrf.io.Touchstone(path).s[:, 0, 0] for path in sorted(folder.glob("vna/*.s1p"))])
    return [
        {
            "certificate": row,
            "splitter": splitter[n],
            "device": device[:, n],
            "powers": powers[n :: len(splitter)],
        }
        for n, row in enumerate(certificate)
    ]


def metrolopy_calibration(point: dict) -> list[list[float]]:
    """K_D and eta_D."""
    from metrolopy import MultiTDist, gummy

    def mean_of(readings):
        count = len(readings)
        return gummy.create(MultiTDist(readings.mean(axis=0), np.cov(readings.T) / count, count - 1))

    def parts(z, u):
        return gummy(float(z.real), float(u)), gummy(float(z.imag), float(u))

    def times(a, b):
        return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]

    def abs2(z):
        return z[0] ** 2 + z[1] ** 2

    def mismatch(a, b):
        re, im = times(a, b)
        return abs2((1 - re, im))

    (ghz, eta, expanded, magnitude, degrees, _), s = point["certificate"].tolist(), point["splitter"]
    standard = parts(magnitude * np.exp(1j * np.radians(degrees)), 0.002 + 0.0001 * ghz)
    read = mean_of(np.column_stack([point["device"].real, point["device"].imag]))
    device = [x + error for x, error in zip(read, parts(0j, 0.003 if ghz <= 8 else 0.005), strict=True)]
    s22, s32 = parts(s[1, 1], 0.004), parts(s[2, 1], 0.001)
    s21, s31 = (parts(x, 0.003 * abs(x)) for x in (s[1, 0], s[2, 0]))
    leak, through = times(times(s21, s32), (s31[0], -s31[1])), abs2(s31)
    source = s22[0] - leak[0] / through, s22[1] - leak[1] / through
    (p_s, p_ms), (p_d, p_md) = mean_of(point["powers"][:, :2]), mean_of(point["powers"][:, 2:])
    factor = gummy(eta, expanded / 2) * p_d * p_ms / (p_s * p_md) * (1 - abs2(standard))
    factor = factor * mismatch(device, source) / mismatch(standard, source)
    outputs = [factor, factor / (1 - abs2(device))]
    gummy.simulate(outputs, TRIALS)
    for y in outputs:
        y.p, y.cimethod = 0.95, "symmetric"
    return [[y.xsim, y.usim, *y.cisim] for y in outputs]


def _suncal_model(formula: str, values: dict[str, tuple[float, float]]):
    import suncal

    model = suncal.Model(formula)
    for name, (value, u) in values.items():
        model.var(name).measure(value).typeb(std=u)
    return model


def _suncal_loss_model(point: np.ndarray):
    values = [(x, u) for *parts, u in point.tolist() for x in parts]
    return _suncal_model(_LOSS, dict(zip(_PARTS, values, strict=True)))


def _sampled(result) -> list[float]:
    interval = result.expand("Y", conf=0.95)
    return [float(x) for x in (result.expected["Y"], result.uncertainty["Y"], interval.low, interval.high)]


def suncal_loss(point: np.ndarray) -> list[float]:
    return _sampled(_suncal_loss_model(point).monte_carlo(samples=TRIALS))


def suncal_case_1a() -> list[float]:
    model = _suncal_model("Y = 1 - dr**2 - di**2", {"dr": (0, 0.005), "di": (0, 0.005)})
    return _sampled(model.monte_carlo(samples=TRIALS))


def gtc_direct_comparison(point: dict, u_reflection: float, u_efficiency: float) -> list[float]:
    """Estimate, u and dof of K_D and of eta_D, with their budgets. The type A statistics come ready."""
    import GTC

    x = {"eta_S": GTC.ureal(point["eta_S"], u_efficiency, label="eta_S")}
    for name in ("Gamma_S", "Gamma_D", "S22", "S32", "S21", "S31"):
        x[name] = GTC.ucomplex(point[name], u_reflection, label=name)
    for names in (("P_S", "P_MS"), ("P_D", "P_MD")):
        means, us, r = point[names]
        a, b = x[names[0]], x[names[1]] = GTC.multiple_ureal(means, us, 5, label_seq=names)
        GTC.set_correlation(r, a, b)
    abs2, source = GTC.mag_squared, x["S22"] - x["S21"] * x["S32"] / x["S31"]
    absorbed = 1 - abs2(x["Gamma_D"])
    loss = (
        absorbed
        / (1 - abs2(x["Gamma_S"]))
        * abs2(1 - x["Gamma_S"] * source)
        / abs2(1 - x["Gamma_D"] * source)
    )
    efficiency = x["eta_S"] * x["P_D"] * x["P_MS"] / (x["P_S"] * x["P_MD"]) / loss
    found = []
    for y in (efficiency * absorbed, efficiency):
        GTC.rp.budget(y, trim=0)
        found += [y.x, y.u, y.df]
    return found


def gtc_gauge_block_coverage(experiments: int) -> float:
    """GUM H.1. The standard, the mean temperature and the expansion are measured; the rest are residual."""
    import GTC

    rng, root3 = np.random.default_rng(0), math.sqrt(3)

    def normal():
        return rng.standard_normal(experiments)

    def uniform():
        return rng.uniform(-root3, root3, experiments)

    inputs = [  # value, u, dof, standardised errors, measured
        (50000623, 25, 18, normal(), True),
        (0, 5.8, 24, normal(), False),
        (0, 3.9, 5, normal(), False),
        (0, 6.7, 8, normal(), False),
        (-0.1, 0.2, math.inf, normal(), True),
        (0, 0.5 / math.sqrt(2), math.inf, math.sqrt(2) * np.cos(rng.uniform(0, np.pi, experiments)), False),
        (11.5e-6, 2e-6 / root3, math.inf, uniform(), True),
        (0, 1e-6 / root3, 50, uniform(), False),
        (0, 0.05 / root3, 2, uniform(), False),
    ]

    def length(l_s, d_0, d_1, d_2, theta, delta, alpha, d_alpha, d_theta):
        return l_s + 215 - d_0 - d_1 - d_2 - l_s * (d_alpha * (theta + delta) + alpha * d_theta)

    truth = length(*(value + u * z * (not measured) for value, u, _, z, measured in inputs))
    estimates = np.array([value + u * z * measured for value, u, _, z, measured in inputs]).T.tolist()
    us = [
        u * np.sqrt(rng.chisquare(min(dof, 1e15), experiments) / min(dof, 1e15)) for _, u, dof, *_ in inputs
    ]
    dofs, covered = [dof for _, _, dof, *_ in inputs], 0
    for values, reported, true in zip(estimates, np.array(us).T.tolist(), truth.tolist(), strict=True):
        y = length(*map(GTC.ureal, values, reported, dofs))
        covered += abs(y.x - true) <= GTC.rp.k_factor(y.df, 95) * y.u
    return covered / experiments


if __name__ == "__main__":
    both = _suncal_loss_model(np.array(json.loads(sys.argv[1]))).calculate(samples=TRIALS)
    print(json.dumps([float(both.gum.uncertainty["Y"]), *_sampled(both.montecarlo)]))
