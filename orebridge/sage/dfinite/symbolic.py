"""Symbolic expressions that the neutral layer does not read, taken apart into ones that it does.

A special function at an ordinary point is the solution of its equation with Sage's derivatives
there, which may be transcendental.
"""

from __future__ import annotations

from functools import reduce
from operator import add, mul, pow
from typing import Any

from sage.arith.misc import factorial
from sage.functions.airy import airy_ai, airy_bi
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from orebridge.sage.dfinite.combinations import combined, with_symbolic_values
from orebridge.sage.dfinite.holonomy import AT_ZERO, equation_of
from orebridge.text.expression import Symbol, substitute
from orebridge.text.parser import parse

_ANTIDERIVATIVES = {"airy_ai_prime": airy_ai, "airy_bi_prime": airy_bi}


def is_product(formula: Any) -> bool:
    """Whether this is a product or a power with a whole exponent, and no rational function."""
    head = formula.operator()
    is_power = head is pow and formula.operands()[1] in ZZ and bool(formula.operands()[1] > 1)
    return (head is mul_vararg or is_power) and not formula.is_rational_expression()


def decomposed(ring: Any, formula: Any) -> Any:
    """The element of a D-finite ring for a formula, or None if it has no known parts."""
    x, head, operands = SR.symbol(ring._neutral().variable), formula.operator(), formula.operands()
    if x not in formula.variables():
        return combined(ring, [(formula, ring.one())])
    if head in (add_vararg, mul_vararg):
        return reduce(add if head is add_vararg else mul, map(ring, operands))
    if head is pow and operands[1] in ZZ:
        base = ring(operands[0])
        has_pole = operands[1] < 0 and not ring._has_sequences and SR(base[0]).is_trivial_zero()
        return None if has_pole else base ** ZZ(operands[1])
    if ring._has_sequences:
        return None
    name = "power" if head is pow else head.name()
    *parameters, argument = operands[::-1] if head is pow else operands
    if name == "polylog" and parameters == [2]:
        name, parameters = "dilog", []
    if not all(k in QQ for k in parameters):
        return None
    inner = ring(argument)
    if not inner._is_plain or inner[0] not in QQ:
        return None
    centre = QQ(inner[0])
    if not centre and name in AT_ZERO:
        weight, text = AT_ZERO[name]
        tree = substitute(parse(text), {"x": Symbol(str(x))})
        return combined(ring, [(pi**weight, ring._from_tree(tree))])(inner)
    if not centre and name in _ANTIDERIVATIVES:
        return ring(_ANTIDERIVATIVES[name](x)).derivative()(inner)
    coefficients = equation_of(name, QQ[str(x)].gen() + centre, *map(QQ, parameters))
    if coefficients is None:
        return None
    if not coefficients[-1](0):
        raise ValueError(f"{formula} is singular at {x} = 0, so it is no power series")
    outer = x ** parameters[0] if head is pow else head(*parameters, x)
    values = {
        k: (outer.diff(x, k) if k else outer).subs({x: centre}) / factorial(k)
        for k in range(len(coefficients) - 1)
    }
    return with_symbolic_values(ring, coefficients, values)(inner - centre)
