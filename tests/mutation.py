"""Damaging budgets and their files. `python tests/mutation.py SEED SECONDS` goes on for longer than CI."""

import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import rfunc

DATA = {
    "runs.csv": "Frequency (GHz),P,M,re,im\n"
    + "".join(f"{f},1.0{n}{f},0.9{n * n},0.0{n + f},-0.0{n * f}\n" for f in (1, 2) for n in range(4)),
    "a_1.s1p": "# GHz S RI R 50\n1 0.1 0.2\n2 0.2 0.1\n",
    "a_2.s1p": "# MHz S MA R 50\n1000 0.22 63\n2000 0.23 27\n",
    "cert.csv": "Freq (MHz),S[1,1]re,S[1,1]im,CV[1,1],CV[2,1],CV[2,2]\n"
    "500,0.1,0,4e-6,1e-6,9e-6\n2500,0.1,0.02,4e-6,0,9e-6\n",
    "first.yaml": "frequencies: [1 GHz, 2 GHz]\nequations: {K: K0*r}\n"
    "inputs:\n  K0: {value: 1, u: 1%}\n  r: 2\n",
    "log.csv": "Device,Connection,Frequency (GHz),P (mW),Phase (deg)\n"
    + "".join(
        f"{device},{n // 2},{f},{f'1.0{n * n % 7}{f}' * (n != 5)},{(-1) ** n * 179}.{n}\n"
        for device in ("STD", "DUT")
        for n in range(8)
        for f in (1, 2)
    ),
    "meter.yaml": """functions:
  shown(x): gain*x + noise + offset
  ratio(x, y): shown(x)/shown(y)
  square(x): x^2
inputs:
  gain: {value: 1, u: {bands: {1 GHz: 1%, 9 GHz: 2%}}, across_frequency: same}
  noise: {u: 0.001, dof: 9, across_uses: independent}
  offset: {components: {zero: {u: 0.001, across_uses: independent}, drift: {u: 0.002}}}
""",
}
SEEDS = [
    """rfunc: 1
title: Every form
files:
  runs: runs.csv
  a: a_*.s1p
  cert: {path: cert.csv, interpolate: linear}
  first: first.yaml
frequencies: {file: runs}
model: comparison_loss
equations:
  y: Y*K*P/M/at(K, 1*GHz)
  z: Gamma_D*conj(Gamma_S)
inputs:
  Gamma_D:
    readings: a.S11
    components:
      vna: {u: {bands: {1 GHz: 0.003, 18 GHz: 2%}}, across_frequency: same}
  Gamma_S: {from: cert.S11}
  Gamma_G: {dist: annulus, vswr: [1.1, 1.2]}
  K: {from: first.K}
  P: {readings: runs.P, dist: pooled}
  M: {readings: "runs[3]/abs(complex(1, runs.im))", dist: pooled, spread: single}
simultaneous: [[P, M]]
outputs:
  y: {limits: [null, 1.5], guard: 1, unit: W}
  z: {description: complex}
settings: {p: 0.9, interval: shortest, type_a: t, seed: 3}
""",
    """equations: {y: "a^b + sqrt(c)*phase_deg(z) - mismatch_db(z, g)/d", w: z}
inputs:
  a: {value: 2, U: 0.2, k: 2, dof: 4, role: residual}
  b: {dist: trapezoid, limits: [1, 2], beta: 0.5}
  c: &c {value: 3, dist: curvilinear, half_width: 0.3, d: 0.1}
  d: {<<: *c, value: 4}
  z: {value: "polar(0.5, 170)", u: {mag: 0.01, deg: 2}, dof: 7}
  g: {dist: ring, return_loss: 20}
  unused: {readings: [1, 2j, 3]}
correlations: [[a, b, 0.5], [z.re, c, -0.3], [g.im, d, 0.2]]
frequencies: {start: 1 GHz, stop: 2 GHz, points: 2}
settings: {k: 2, digits: 1, type_a: jcgm102}
""",
    """model: vna_residual
files:
  std: {path: log.csv, where: {Device: STD}, exclude: {Connection: 3}, group_by: Connection, empty: skip}
  dut: {path: log.csv, where: {Device: [DUT]}, group_by: Connection, empty: skip, repeats: 4}
  cert: {path: cert.csv, interpolate: polar}
  meter: meter.yaml
functions:
  reflection(m): m + directivity + noise
equations:
  K: 100*meter.ratio(P_D, P_S)*abs2(1 - G*at(G, 1 GHz)) + max(std.P)
  angle: phi + phase_deg(G)
truth: {K: K*(1 + neglected)}
inputs:
  P_S: {readings: std.P, through: meter.shown}
  P_D: {readings: meter.square(dut.P)}
  phi: {readings: dut.Phase, unit: deg}
  G: {from: cert.S11, through: reflection}
  directivity: {value: 0j, u: 0.002}
  noise: {dist: ring, radius: 0.001}
  neglected: {u: 0.001}
outputs:
  K: {unit: "%", cmc: {bands: {2 GHz: 0.6}}, decimals: 2, limits: [95, 102], guard: 1, decision: non-binary}
  angle: {unit: deg}
  G: {cmc: 1%}
accept: {outlier: {P_D: checked}, interpolation: small}
certificate:
  method: lpu2
  rounding: up
  number: A-1
  item: Sensor
  serial: 7
  date: [2026-03-30, 2026-03-31]
  signatory: Nobody
  laboratory: {name: Example, city: Example, country: DE}
  customer: {name: Example, city: Example}
  conditions: {temperature: 23 °C}
""",
]
_TOKEN = re.compile(r"[\w.]+|\s+|.", re.DOTALL)
_ODD = [
    *[
        "",
        "0",
        "-1",
        "1",
        "1e308",
        "1e-320",
        "1e140",
        "1e-170",
        "nan",
        "inf",
        "null",
        "0j",
        "1j",
        "0.5",
        "99999",
    ],
    *[
        "[]",
        "{}",
        "[1, 2]",
        "[[1]]",
        "{u: 1}",
        "{bands: {}}",
        "freq",
        "5%",
        "common",
        "none",
        "runs.P",
        "a.S11",
        "meter.shown",
        "independent",
    ],
    *[
        "*c",
        "Γ",
        "\n",
        "\t",
        "\x1b[2J",
        "'",
        '"',
        "#",
        ":",
        ",",
        "-",
        "(",
        "]",
        "}",
        "**",
        "/",
        "@",
        "\\",
        '"\\0"',
    ],
]


def mutate(text, rng):
    tokens = _TOKEN.findall(text)
    words = [index for index, token in enumerate(tokens) if token[0].isalnum()]
    for _ in range(rng.choice([1, 1, 2, 3])):
        index = rng.choice(words) if rng.random() < 0.8 else rng.randrange(len(tokens))
        tokens[index] = rng.choice(_ODD) if rng.random() < 0.6 else tokens[rng.choice(words)]
    lines = "".join(tokens).split("\n")
    if rng.random() < 0.2:
        index = rng.randrange(len(lines))
        lines[index] = rng.choice(
            ["", rng.choice(lines), f"{lines[index].partition(':')[0]}: {rng.choice(_ODD)}"]
        )
    return "\n".join(lines)


def attempt(folder, texts, hand_on=True):
    """Anything but a result or an RfuncError escapes. Comparing and certifying take as long as the rest."""
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    try:
        budget = rfunc.load(folder / "budget.yaml")
        if budget.points < 100:
            for result in (
                rfunc.evaluate(budget, methods="lpu1,lpu3,mcm", trials=200, jobs=1),
                rfunc.coverage(budget, methods="lpu2,mcm", experiments=10, trials=100, jobs=1),
            ):
                result.to_text()
                result.to_json()
            if hand_on:
                rfunc.compare(budget, budget, jobs=1).to_text()
            if hand_on and "certificate:" in texts["budget.yaml"]:
                issued = rfunc.certificate(budget, trials=200, jobs=1)
                issued.to_text()
                issued.save(folder / "issued.json", folder / "issued.xml")
                rfunc.compare(budget, folder / "issued.json", folder / "issued.xml", jobs=1).to_text()
    except rfunc.RfuncError:
        return "refused"
    return "evaluated"


def main(seed, seconds):
    warnings.simplefilter("error")
    rng, end, seen, count = random.Random(seed), time.monotonic() + seconds, set(), 0
    with tempfile.TemporaryDirectory() as folder:
        while time.monotonic() < end:
            texts = DATA | {"budget.yaml": rng.choice(SEEDS)}
            name = rng.choice([*texts, *["meter.yaml"] * 3, *["budget.yaml"] * 20])
            damaged, count = mutate(texts[name], rng), count + 1
            try:
                attempt(Path(folder), texts | {name: damaged})
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                if (place.filename, place.lineno) not in seen:
                    seen.add((place.filename, place.lineno))
                    changed = set(damaged.split("\n")) - set(texts[name].split("\n"))
                    print(f"{place.filename}:{place.lineno}: {error!r}\n  {name}: {changed}", flush=True)
    print(f"{count} cases, {len(seen)} faults")


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]))
