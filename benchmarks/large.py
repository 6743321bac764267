"""Large jobs on one core and on several: the times, the memory, and whether the results are equal.

    python benchmarks/large.py [guess] [lclm] [symmetric-product] [--jobs N]

The guess is guess-franel at a higher power, with about ten times as many unknowns. Making its
terms takes minutes, and is not timed.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from flint import fmpz

import orebridge as ob
from measure import peak_megabytes
from run import print_header, print_row
from subjects import GENERATORS
from workloads import WORKLOADS, binomial_power_sums

POWER, TERMS = 26, 5000


def guess() -> Callable[..., ob.Operator]:
    return partial(ob.guess, binomial_power_sums(POWER, TERMS, fmpz), backend="flint")


def closure(name: str, size: int) -> Callable[..., ob.Operator]:
    w = WORKLOADS[name](0, size)
    A, B = map(ob.OreAlgebra(GENERATORS[w.kind], backend="flint"), w.operators)
    return partial(getattr(A, w.task), B)


JOBS = {
    "guess": guess,
    "lclm": partial(closure, "lclm", 24),
    "symmetric-product": partial(closure, "symmetric-product", 5),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="*", default=list(JOBS))
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    cores = f"{options.jobs} cores (s)"
    print_header(
        "job", "order", "degree", "1 core (s)", "peak so far (MB)", cores, "speed-up", "results"
    )
    for name in options.names:
        job = JOBS[name]()
        start = time.perf_counter()
        alone = job()
        middle, megabytes = time.perf_counter(), peak_megabytes()
        with ProcessPoolExecutor(options.jobs) as pool:
            shared = job(executor=pool)
            one, many = middle - start, time.perf_counter() - middle
        figures = f"{one:.1f}", f"{megabytes:.0f}", f"{many:.1f}", f"{one / many:.2f}"
        print_row(
            name, alone.order(), alone.degree(), *figures, "equal" if alone == shared else "DIFFER"
        )


if __name__ == "__main__":
    main()
