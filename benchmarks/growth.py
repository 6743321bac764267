"""How the time on flint grows with the size, beside the exponent that theory allows at best.

That exponent is the one of the bits in the input and the result, without logarithms.
"""

from __future__ import annotations

import sys
from math import log
from typing import NamedTuple

from measure import Caps, measure
from run import print_header, print_row, time_cell
from workloads import WORKLOADS


class Family(NamedTuple):
    parameter: str
    small: int
    large: int
    exponent: int


FAMILIES = {
    "guess-small": Family("terms", 100, 1000, 2),
    "guess-powers": Family("power", 15, 45, 2),
    "guess-modular": Family("degree", 50, 200, 1),
    "multiply": Family("order and degree", 80, 160, 3),
    "lclm": Family("order and degree", 12, 20, 5),
    "gcrd": Family("order and degree", 10, 20, 3),
    "symmetric-product": Family("order and degree", 4, 5, 10),
    "polynomial-ode": Family("degree", 600, 6000, 2),
    "polynomial-recurrence": Family("degree", 400, 4000, 2),
    "rational": Family("dispersion", 150, 1500, 2),
    "hypergeometric": Family("factors", 5, 10, 5),
    "terms": Family("terms", 10_000, 50_000, 2),
    "nth-term": Family("index", 100_000, 1_000_000, 1),
    "series": Family("precision", 1500, 15_000, 2),
    "integral-basis": Family("distance of the roots", 4, 40, 2),
}

if __name__ == "__main__":
    print_header("workload", "size", "from", "to", "s", "s", "MB", "exponent", "theory")
    for name in sys.argv[1:] or FAMILIES:
        family = FAMILIES[name]
        small, large = (measure("flint", WORKLOADS[name](0, n), Caps()) for n in family[1:3])
        measured = ""
        if not small.failure and not large.failure:
            measured = f"{log(large.seconds / small.seconds, family.large / family.small):.1f}"
        times = time_cell(small), time_cell(large)
        print_row(name, *family[:3], *times, f"{large.megabytes:.0f}", measured, family.exponent)
