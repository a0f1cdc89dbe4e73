"""Write this example's data files: `python budgets/nightly/simulate.py`.

Nothing here was measured. The bench is that of ../simulate.py, which solves its wave equations without rfunc.
"""

import runpy
from pathlib import Path

BENCH = runpy.run_path(str(Path(__file__).parents[1] / "simulate.py"))
# Loss and mismatch at 18 GHz, and delay in ns. The three reflections differ, so each sensor needs its own.
SENSORS = {
    "SN1001": BENCH["Sensor"](0.048, 0.070, 0.143),
    "SN1002": BENCH["Sensor"](0.041, 0.110, 0.127),
    "SN1003": BENCH["Sensor"](0.055, 0.040, 0.164),
}


def write(folder: Path) -> None:
    lab = BENCH["Laboratory"](folder, 1.0)
    lab.certificate("standard-certificate.csv", "eta")
    lab.measure_splitter()
    for name, sensor in SENSORS.items():
        lab.measure_reflection([f"inbox/{name}_{n}.s1p" for n in range(1, 5)], sensor)
        lab.compare(f"inbox/{name}.csv", BENCH["STANDARD"], sensor)


if __name__ == "__main__":
    write(Path(__file__).parent)
