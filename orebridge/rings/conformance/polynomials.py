"""The rules for polynomials. Each method is compared with its definition on coefficient lists."""

from __future__ import annotations

from orebridge.errors import CheckFailed, Unsupported
from orebridge.rings.conformance.harness import Harness
from orebridge.rings.protocol import Element, Poly


def _value(h: Harness, p: Poly, point: Element) -> Element:
    return sum((c * h.K.power(point, i) for i, c in enumerate(h.R.coefficients(p))), h.K.zero)


def polynomial_laws(h: Harness) -> None:
    K, R, p, q, c = h.K, h.R, h.polynomial(), h.polynomial(), h.element()
    h.expect_ring_laws(p, q, h.polynomial(), R.zero, R.one)
    product = [K.zero] * (2 * h.degree + 1)
    for i, a in enumerate(R.coefficients(p)):
        for j, b in enumerate(R.coefficients(q)):
            product[i + j] = product[i + j] + a * b
    h.expect(p * q == R.from_coefficients(product), "* is the convolution of the coefficients")
    h.expect(R.scale(p, c) == p * R.constant(c) and not R.scale(p, K.zero), "scale")
    h.expect(R.power(p, 3) == p * p * p and R.power(R.zero, 0) == R.one, "power")
    h.expect(R.product([p, q, p]) == p * q * p and R.product([]) == R.one, "product")


def reading(h: Harness) -> None:
    K, R, p = h.K, h.R, h.polynomial()
    coefficients = R.coefficients(p)
    length = len(coefficients)
    h.expect(not coefficients or coefficients[-1], "coefficients has no trailing zeros")
    h.expect(R.from_coefficients([*coefficients, K.zero]) == p, "from_coefficients")
    h.expect(R.degree(p) == length - 1 and R.degree(R.zero) == -1, "degree")
    padded = [*coefficients, K.zero, K.zero]
    h.expect(
        [R.coefficient(p, i) for i in range(-1, length + 2)] == [K.zero, *padded], "coefficient"
    )
    h.expect(R.padded_coefficients(p, length + 2) == padded, "padded_coefficients")
    h.expect(R.leading_coefficient(p) == padded[length - 1], "leading_coefficient")
    h.expect(not p or R.valuation(p) == list(map(bool, coefficients)).index(True), "valuation")
    h.expect(R.to_plain(p) == tuple(map(K.to_plain, coefficients)), "to_plain")
    h.expect(R.from_plain(R.to_plain(p)) == p == R.embed(p, R), "from_plain")
    integers = h.watch([-3, 2**70, 0, 5, 0], tuple)
    expected = R.from_coefficients(list(map(K.from_int, integers)))
    h.expect(R.from_integers(integers) == expected and not R.from_integers([]), "from_integers")
    coefficients.append(K.one)
    h.expect(len(R.coefficients(p)) == length, "coefficients gives a new list")


def normal_forms(h: Harness) -> None:
    K, R, p, u = h.K, h.R, h.nonzero_polynomial(), h.unit()
    h.expect(R.scale(R.monic(p), R.leading_coefficient(p)) == p and not R.monic(R.zero), "monic")
    vector = h.watch([h.polynomial(), p, R.zero], tuple)
    unit = K.inverse(R.leading_coefficient(p))
    unit = unit * K.common_denominator(c * unit for q in vector for c in R.coefficients(q))
    h.expect(R.normalizer(vector) == unit, "normalizer")
    h.expect(R.normalizer([R.scale(q, u) for q in vector]) * u == unit, "normalizer is canonical")


def series(h: Harness) -> None:
    K, R, p, q = h.K, h.R, h.polynomial(), h.polynomial()
    coefficients, unit = R.coefficients(p), R.constant(h.unit()) + R.gen * q
    for n in (0, 1, h.random.randint(2, h.degree + 3)):
        low = (coefficients + [K.zero] * n)[:n]
        h.expect(
            R.shift_left(p, n) == R.from_coefficients([K.zero] * n + coefficients), "shift_left"
        )
        h.expect(R.shift_right(p, n) == R.from_coefficients(coefficients[n:]), "shift_right")
        h.expect(R.truncate(p, n) == R.from_coefficients(low), "truncate")
        h.expect(R.reverse(p, n) == R.from_coefficients(low[::-1]), "reverse")
        h.expect(R.multiply_truncated(p, q, n) == R.truncate(p * q, n), "multiply_truncated")
        inverse = R.inverse_series(unit, n)
        h.expect(
            R.degree(inverse) < n and not R.truncate(inverse * unit - R.one, n), "inverse_series"
        )
    h.expect_error(ZeroDivisionError, R.inverse_series, R.gen * p, 3)


def division(h: Harness) -> None:
    R, p, q = h.R, h.polynomial() * h.polynomial(), h.nonzero_polynomial()
    quotient, rest = R.divmod(p, q)
    h.expect(quotient * q + rest == p and R.degree(rest) < R.degree(q), "divmod")
    h.expect(R.remainder(p, q) == rest, "remainder")
    h.expect(R.exact_quotient(p * q, q) == p, "exact_quotient")
    h.expect_error(CheckFailed, R.exact_quotient, p * q * R.gen + R.one, q * R.gen)
    for method in (R.divmod, R.remainder, R.exact_quotient):
        h.expect_error(ZeroDivisionError, method, p, R.zero)


def common_divisors(h: Harness) -> None:
    R, common = h.R, h.polynomial(h.random.randint(0, 2))
    for p, q in ((h.polynomial() * common, h.polynomial() * common), (R.zero, common)):
        g, s, t = R.xgcd(p, q)
        h.expect(g == s * p + t * q == R.monic(g), "xgcd gives a monic combination")
        h.expect(not any(R.remainder(f, g) if g else f for f in (p, q)), "xgcd gives a divisor")
        h.expect(R.gcd(p, q) == g == R.gcd(q, p) == R.gcd_all([p, R.zero, q]), "gcd")
        h.expect(R.lcm(p, q) * g == R.monic(p * q), "lcm")
    h.expect(not any((R.gcd(R.zero, R.zero), R.gcd_all([]), R.xgcd(R.zero, R.zero)[0])), "gcd of 0")


def resultants(h: Harness) -> None:
    K, R, p, (a, b), u = h.K, h.R, h.nonzero_polynomial(), h.elements(2), h.unit()
    q = R.scale((R.gen - R.constant(a)) * (R.gen - R.constant(b)), u)
    expected = K.power(u, R.degree(p)) * _value(h, p, a) * _value(h, p, b)
    h.expect(R.resultant(q, p) == expected == R.resultant(p, q), "resultant is a product of values")
    h.expect(R.resultant(R.gen - R.constant(a), p) == _value(h, p, a), "resultant has its sign")
    h.expect(not R.resultant(p, R.zero) and not R.resultant(R.zero, p), "resultant with 0")


def substitution(h: Harness) -> None:
    K, R, p, points = h.K, h.R, h.polynomial(), h.elements(2)
    values = [_value(h, p, a) for a in points]
    h.expect(R.evaluate(p, points[0]) == values[0], "evaluate")
    h.expect(R.evaluate_many(p, points) == values and R.evaluate_many(p, []) == [], "evaluate_many")
    terms = list(enumerate(R.coefficients(p)))
    h.expect(
        R.derivative(p) == R.from_coefficients([c * K.from_int(i) for i, c in terms[1:]]),
        "derivative",
    )

    def composed(q: Poly) -> Poly:
        return sum((R.scale(R.power(q, i), c) for i, c in terms), R.zero)

    q, n = h.polynomial(h.random.randint(-1, 2)), h.random.randint(-3, 3)
    h.expect(R.compose(p, q) == composed(q), "compose")
    h.expect(
        R.taylor_shift(p, points[0]) == composed(R.gen + R.constant(points[0])), "taylor_shift"
    )
    h.expect(R.shift(p, n) == composed(R.from_integers([n, 1])), "shift")
    nodes = [K.from_int(i) for i in range(min(3, K.characteristic or 3))]
    low = R.truncate(p, len(nodes))
    h.expect(R.interpolate(nodes, [_value(h, low, a) for a in nodes]) == low, "interpolate")
    h.expect(not R.interpolate([], []), "interpolate without points")


def factors(h: Harness) -> None:
    K, R, a, n = h.K, h.R, h.element(), h.random.randint(-5, 5)
    linear = R.gen - R.constant(a)
    p = h.polynomial(2) * linear * linear * R.from_integers([-n, 1])
    try:
        found = R.factor(p)
    except Unsupported:
        h.expect(K.characteristic and K.generators, "polynomials can be factored")
        return
    parts = [q for q, _ in found]
    h.expect(R.product(R.power(q, m) for q, m in found) == R.monic(p), "factors multiply to p")
    h.expect(len(set(map(R.to_plain, parts))) == len(parts), "factors are distinct")
    h.expect(any(q == linear and m >= 2 for q, m in found), "factor finds a repeated root")
    h.expect(all(R.degree(q) <= 2 and R.monic(q) == q for q in parts), "factors are irreducible")
    roots = [(-R.coefficient(q, 0), m) for q, m in found if R.degree(q) == 1]
    h.expect(R.roots(p) == roots, "roots")
    integers = sorted(k for root, _ in roots if (k := K.as_integer(root)) is not None)
    h.expect(
        R.integer_roots(p) == integers and K.as_integer(K.from_int(n)) in integers, "integer_roots"
    )
    h.expect(R.factor(R.constant(h.unit())) == [], "a constant has no factors")
    h.expect_error(ZeroDivisionError, R.factor, R.zero)


CHECKS = (
    polynomial_laws,
    reading,
    normal_forms,
    series,
    division,
    common_divisors,
    resultants,
    substitution,
    factors,
)
