"""rfunc and its peers side by side: python benchmarks/run.py [--update] [NAME...]

It checks that their answers agree, prints the ratios, and exits with 1 if a target is missed. `--update`
writes the figures into docs/performance.md. It needs `pip install ".[benchmark]"`, Linux or macOS, and an
otherwise idle machine.
"""

import compileall
import sys
import tempfile
from pathlib import Path

import methods
import nightly
import real_job
from measuring import Table

import rfunc

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        *(real_job.calibration, real_job.first_command, real_job.more_trials, real_job.correlation),
        *(real_job.varying_dof, real_job.complex_output, real_job.reference, real_job.json_memory),
        *(real_job.raw_sweeps, real_job.touchstone, nightly.nightly),
        *(methods.sweep, methods.billion, methods.first_and_second_order, methods.one_point, methods.vna),
        *(methods.coverage, methods.scaling),
    )
}


def main(words: list[str]) -> int:
    names = [word for word in words if word != "--update"]
    if set(names) - set(BENCHMARKS):
        sys.exit(f"The benchmarks are: {', '.join(BENCHMARKS)}")
    compileall.compile_dir(Path(rfunc.__file__).parent, quiet=2)  # as installing does, for the peers too
    table = Table()
    for name in names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder:
            BENCHMARKS[name](Path(folder), table)
    if "--update" in words:
        table.update(Path(__file__).parents[1] / "docs" / "performance.md")
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
