"""Our `rsolve` and `summation` beside SymPy's, as Markdown: python benchmarks/against_sympy.py

Both get the same SymPy input, with n a non-negative integer, and give a SymPy expression. Each call
runs in a process of its own under a time cap. The answer is evaluated to 40 digits, with fixed
values for the parameters, and compared with terms that are computed directly.

- right: it has the right value at every index tried, or rightly says that there is no solution.
  "With hyper" marks a formula that restates the sum as a hypergeometric series.
- recurrence: no formula, but a recurrence with initial values that gives the right terms.
- wrong: it has another value, or none, at some index.
- no answer: an exception, the time cap, a sum left unevaluated, or too few solutions.
"""

from __future__ import annotations

import argparse
import multiprocessing
import platform
import time
from collections import Counter
from multiprocessing.connection import Connection
from statistics import median
from typing import Any, NamedTuple

import sympy

import orebridge as ob
from closed_form_problems import RECURRENCES, SUMS, Recurrence, Summation

n, k = sympy.Symbol("n", integer=True, nonnegative=True), sympy.Symbol("k", integer=True)
y = sympy.Function("y")
VALUES = {
    sympy.Symbol(name): sympy.Rational(value)
    for name, value in zip("abcmtx", ("2/7", "3/5", "13/3", "7/3", "2/5", "1/3"), strict=True)
}
SYSTEMS = ("orebridge", "SymPy")
VERDICTS = ("right", "recurrence", "wrong", "no answer")
COUNT = 10  # indices tried
JUDGING_SECONDS = 120


class Outcome(NamedTuple):
    verdict: str
    note: str = ""
    seconds: float = 0.0


def read(text: str) -> Any:
    """One of the problems of this benchmark, which are no user's text."""
    return sympy.sympify(text, {"n": n, "k": k, "y": y})


def initial_values(problem: Recurrence) -> dict[Any, Any] | None:
    return {y(i): read(value) for i, value in enumerate(problem.initial, problem.start)} or None


def solve(system: str, problem: Recurrence | Summation, arguments: tuple[Any, ...]) -> Any:
    """A SymPy expression, one of our sequences, or None."""
    if isinstance(problem, Summation):
        if system == "SymPy":
            return sympy.summation(*arguments)
        sums = ob.summation(*arguments)
        formula = sums.closed_form()
        return sympy.sympify(formula) if formula and "Sum(" not in _no_roots(formula) else sums
    equation, initial = arguments
    if system == "SymPy":
        return sympy.rsolve(equation, y(n), initial)
    solution = ob.rsolve(equation, initial)
    return sympy.sympify(solution) if solution else None


def _no_roots(formula: object) -> str:
    return str(formula).replace("RootSum(", "(")


def number(formula: Any, index: int) -> Any:
    """Roots are made numbers first, since SymPy is slow on exact sums over them."""

    def over_roots(total: Any) -> Any:
        return sympy.Add(*map(total.fun, total.poly.nroots(60, maxsteps=200)))

    formula = formula.replace(lambda node: isinstance(node, sympy.RootSum), over_roots)
    formula = formula.xreplace(
        {root: root.eval_approx(60) for root in formula.atoms(sympy.CRootOf)}
    )
    return sympy.N(formula.subs(n, index).subs(VALUES).doit(), 40)


def agree(a: Any, b: Any) -> bool:
    gap = sympy.N(abs(a - b) / (1 + abs(b)), 10)
    return bool(gap.is_Number and gap.is_finite and gap < 1e-25)


def compare(formula: Any, terms: dict[int, Any]) -> Outcome:
    for index, term in terms.items():
        if not agree(value := number(formula, index), term):
            kind = "differs" if value.is_finite else "no value"
            return Outcome("wrong", f"{kind} at n = {index}")
    return Outcome("right")


def judge_sum(answer: Any, summand: Any, limits: tuple[Any, Any, Any]) -> Outcome:
    terms = {}
    for i in range(COUNT):
        first, last = (int(bound.subs(n, i)) for bound in limits[1:])
        parts = (summand.subs(VALUES).subs({n: i, k: j}) for j in range(first, last + 1))
        terms[i] = sympy.Add(*parts)
    if isinstance(answer, ob.Sequence):
        is_right = all(sympy.sympify(answer[i]).subs(VALUES) == terms[i] for i in terms)
        return Outcome("recurrence" if is_right else "wrong")
    # A Piecewise may leave the sum as it is in a few cases.
    kept = {i: a for i, a in terms.items() if not answer.subs(n, i).subs(VALUES).has(sympy.Sum)}
    if 2 * len(kept) <= COUNT:
        return Outcome("no answer", "unevaluated")
    outcome = compare(answer, kept)
    is_series = answer.subs(VALUES).has(sympy.hyper) and not outcome.note
    return outcome._replace(note="with hyper") if is_series else outcome


def judge_recurrence(problem: Recurrence, answer: Any, equation: Any) -> Outcome:
    if problem.dimension is None or (problem.dimension == 0 and not problem.initial):
        return Outcome("right" if answer is None or answer == 0 else "wrong")
    if answer is None:
        return Outcome("no answer", "none found")
    shifts = sorted(int(call.args[0] - n) for call in equation.atoms(y))
    if not problem.initial:
        return judge_general(answer, equation, shifts, problem.dimension)
    terms = {int(call.args[0]): a for call, a in (initial_values(problem) or {}).items()}
    for index in range(problem.start + len(terms), problem.start + COUNT):
        step = equation.subs(n, index - shifts[-1]).subs(VALUES)
        step = step.subs({y(i): a for i, a in terms.items()})
        terms[index] = -step.subs(y(index), 0) / step.diff(y(index))
    return compare(answer, terms)


def judge_general(answer: Any, equation: Any, shifts: list[int], dimension: int) -> Outcome:
    """Substitute one choice of the constants, and count the solutions that they span."""
    constants = sorted(answer.free_symbols - {n, *VALUES}, key=str)
    choice = answer.subs({c: sympy.prime(i + 1) for i, c in enumerate(constants)})
    indices = range(5, 5 + COUNT)
    values = {y(i): number(choice, i) for i in indices}
    for i in range(indices.start - shifts[0], indices.stop - shifts[-1]):
        step = equation.subs(n, i).subs(VALUES)
        if not agree(
            sympy.N(step.subs(values), 40) + values[y(i + shifts[-1])], values[y(i + shifts[-1])]
        ):
            return Outcome("wrong", "not a solution")
    rows = [[number(answer.diff(c), i) for i in indices[: len(constants)]] for c in constants]
    if len(constants) < dimension or (rows and agree(sympy.Matrix(rows).det("lu").expand(), 0)):
        return Outcome("no answer", "too few solutions")
    return Outcome("right")


def attempt(system: str, problem: Recurrence | Summation, pipe: Connection) -> None:
    """Sends the time of the call, and then the outcome."""
    if isinstance(problem, Summation):
        arguments = read(problem.summand), (k, read(problem.lower), read(problem.upper))
    else:
        left, right = map(read, problem.equation.split("="))
        arguments = left - right, initial_values(problem)
    start, answer, failure = time.perf_counter(), None, None
    try:
        answer = solve(system, problem, arguments)
    except Exception as error:  # noqa: BLE001  (any exception is an outcome to report)
        failure = error
    pipe.send(time.perf_counter() - start)
    must_refuse = isinstance(problem, Recurrence) and problem.dimension is None
    if failure and not (must_refuse and isinstance(failure, (ValueError, ob.OreError))):
        pipe.send(Outcome("no answer", type(failure).__name__))
    elif isinstance(problem, Summation):
        pipe.send(judge_sum(answer, *arguments))
    else:
        pipe.send(judge_recurrence(problem, answer, arguments[0]))


def measure(system: str, problem: Recurrence | Summation, cap: float) -> Outcome:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=attempt, args=(system, problem, sender))
    child.start()
    sender.close()
    seconds = cap
    try:
        if not receiver.poll(cap):
            return Outcome("no answer", "time cap", cap)
        seconds = receiver.recv()
        if receiver.poll(JUDGING_SECONDS):
            return receiver.recv()._replace(seconds=seconds)
    except EOFError:
        pass
    finally:
        child.kill()
        child.join()
    return Outcome("not judged", "could not be evaluated", seconds)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare rsolve and summation with SymPy's.")
    parser.add_argument("--cap", type=float, default=30, help="seconds for one call (default 30)")
    parser.add_argument("--only", default="", help="the problems whose text contains this")
    options = parser.parse_args()
    for system in SYSTEMS:  # so that no call pays for imports
        solve(system, SUMS[0], (k, (k, 0, n)))
        solve(system, SUMS[0], (sympy.binomial(n, k) * 5**k, (k, 0, n)))
        solve(system, RECURRENCES[0], (y(n + 1) - (n + 7) * y(n), {y(0): 1}))
    print(f"SymPy {sympy.__version__}, Python {platform.python_version()}, cap {options.cap:g} s.")
    results: dict[tuple[str, str], list[Outcome]] = {}
    for task, problems in (("rsolve", RECURRENCES), ("summation", SUMS)):
        header(task, *(cell for system in SYSTEMS for cell in (system, "s")))
        for problem in problems:
            if options.only in f"{task} {problem}":
                cells = []
                for system in SYSTEMS:
                    verdict, note, seconds = outcome = measure(system, problem, options.cap)
                    results.setdefault((task, system), []).append(outcome)
                    cells += [f"{verdict} ({note})" if note else verdict, f"{seconds:.3f}"]
                row(f"`{problem}`", *cells)
    header("task", "system", *VERDICTS, "not judged", "median s", "total s")
    for (task, system), outcomes in results.items():
        counts, times = Counter(o.verdict for o in outcomes), [o.seconds for o in outcomes]
        figures = (counts[verdict] for verdict in (*VERDICTS, "not judged"))
        row(task, system, *figures, f"{median(times):.3f}", f"{sum(times):.1f}")


if __name__ == "__main__":
    main()
