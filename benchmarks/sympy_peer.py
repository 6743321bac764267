"""The workloads that SymPy's own `holonomic` and `solvers.recurr` modules can be asked for."""

from __future__ import annotations

from functools import reduce
from typing import Any

import sympy
from sympy.holonomic import DifferentialOperators, HolonomicFunction
from sympy.solvers.recurr import rsolve_hyper, rsolve_poly, rsolve_ratio

import fingerprints as fp
import orebridge as ob
from subjects import Job, NotOffered, series_positions
from workloads import Coefficients, Workload

x, n = sympy.symbols("x n")


def polynomials(operator: Coefficients, variable: Any) -> list[Any]:
    return [sympy.Poly(p[::-1], variable).as_expr() for p in operator]


def basis_of(general: Any) -> list[Any]:
    """The solutions in a general one with constants."""
    constants = [] if general is None else general.free_symbols - {n}
    return [general.diff(constant) for constant in constants]


def differential_job(w: Workload) -> Job:
    ring, Dx = DifferentialOperators(sympy.QQ.old_poly_ring(x), "Dx")
    A, *rest = (sum(p * Dx**i for i, p in enumerate(polynomials(L, x))) for L in w.operators)

    def ours(L: Any) -> ob.Operator:
        return ob.OreAlgebra("Dx")([ring.base.to_sympy(p) for p in L.listofpoly])

    if w.task == "multiply":
        return Job(lambda: A * rest[0], lambda L: fp.exact_operator(ours(L)))
    if w.task == "lclm":
        return Job(
            lambda: HolonomicFunction(A, x) + HolonomicFunction(rest[0], x),
            lambda f: fp.operator_up_to_factor(ours(f.annihilator)),
        )
    units = sympy.eye(A.order).tolist()
    return Job(
        lambda: [HolonomicFunction(A, x, 0, y0).series(w.count, coefficient=True) for y0 in units],
        lambda basis: fp.span([fp.residue(f[i]) for i in series_positions(w)] for f in basis),
    )


def recurrence_job(w: Workload) -> Job:
    algebra = ob.OreAlgebra("Sn")
    L = reduce(lambda A, B: A.lclm(B), map(algebra, w.operators))
    coefficients = [sympy.sympify(c) for c in L]
    if w.task == "hypergeometric_solutions":
        return Job(
            lambda: rsolve_hyper(coefficients, 0, n),
            lambda general: sorted(
                fp.operator_up_to_factor(algebra([-sympy.hypersimp(y, n), 1]))
                for y in basis_of(general)
            ),
        )
    solver = rsolve_poly if w.task == "polynomial_solutions" else rsolve_ratio
    return Job(
        lambda: solver(coefficients, 0, n),
        lambda general: fp.span(fp.values(algebra(y)[0]) for y in basis_of(general)),
    )


def sympy_job(w: Workload) -> Job:
    if w.kind == "D" and w.task in ("multiply", "lclm", "power_series_solutions"):
        return differential_job(w)
    if w.kind == "S" and w.task.endswith("_solutions"):
        return recurrence_job(w)
    raise NotOffered
