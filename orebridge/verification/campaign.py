"""Many random problems, verified in one pair of processes."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from orebridge.verification.problems import OPERATIONS, Problem, random_problem
from orebridge.verification.report import Verification
from orebridge.verification.running import Verifier

_SMALLER_TRIALS = 12


def is_fault(report: Verification) -> bool:
    """Whether it shows a fault. A time-out shows nothing."""
    has_crashed = any(side.status == "crashed" for side in report.sides.values())
    return has_crashed or report.status in ("disagree", "check failed")


def random_problems(count: int, seed: int) -> Iterator[Problem]:
    """Each round has every operation once. A longer run with the same seed starts the same."""
    order, waiting = Random(f"{seed}"), list[str]()
    for index in range(count):
        waiting = waiting or order.sample([*OPERATIONS], len(OPERATIONS))
        yield random_problem(Random(f"{seed} {index}"), waiting.pop())


def smallest_fault(
    verifier: Verifier, problem: Problem, report: Verification, timeout: float
) -> tuple[Problem, Verification]:
    """The shortest of some small problems of the same operation that goes wrong in the same way."""
    trials = [random_problem(Random(i), problem.operation, 1) for i in range(_SMALLER_TRIALS)]
    for trial in sorted(trials, key=_length):
        if _length(trial) < _length(problem):
            other = verifier.verify(trial.program.run, timeout)
            if is_fault(other) and other.status == report.status:
                return trial, other
    return problem, report


def _length(problem: Problem) -> int:
    return len(repr(problem.program))


def reproducer(problem: Problem) -> str:
    """A line of Python, to follow `import orebridge as ob`."""
    return f"ob.verify(lambda backend: {problem.program!r})"
