"""The share of each workload's time that is spent inside FLINT and GMP, sampled with py-spy.

A low share means a Python loop to remove. A high one means that only a better algorithm will help.
"""

from __future__ import annotations

import pickle
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from run import print_header, print_row
from subjects import orebridge_job
from workloads import WORKLOADS

SECONDS = 3
# python-flint's own conversions count as Python's time. FLINT's matrix products may call BLAS.
NATIVE = re.compile(r"libflint|libgmp|libmpfr|openblas")


def sampled_calls(path: str) -> None:
    workload, spent = pickle.loads(Path(path).read_bytes()), 0.0
    while spent < SECONDS:
        job, start = orebridge_job(workload, "flint"), time.perf_counter()
        timed_call(job)
        spent += time.perf_counter() - start


def timed_call(job) -> None:
    """Only the samples that pass through this function count."""
    job.run()


def share(name: str) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder:
        workload, samples = Path(folder, "workload"), Path(folder, "samples")
        workload.write_bytes(pickle.dumps(WORKLOADS[name](0)))
        record = ["py-spy", "record", "--native", "--format", "raw", "--output", samples]
        subprocess.run(
            [*record, "--", sys.executable, __file__, workload], capture_output=True, timeout=120
        )
        stacks = [line.rsplit(" ", 1) for line in samples.read_text().splitlines()]
    timed = [(stack, int(count)) for stack, count in stacks if "timed_call" in stack]
    total = sum(count for _, count in timed)
    return sum(count for stack, count in timed if NATIVE.search(stack)) / total, total


if __name__ == "__main__":
    if len(sys.argv) > 1 and sys.argv[1] not in WORKLOADS:
        sampled_calls(sys.argv[1])
    else:
        print_header("workload", "inside FLINT", "samples")
        for name in sys.argv[1:] or WORKLOADS:
            fraction, total = share(name)
            print_row(name, f"{fraction:.0%}", total)
