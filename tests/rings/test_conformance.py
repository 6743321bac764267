"""Both backends and a toy one keep the protocol, and the suite notices when one does not."""

from fractions import Fraction
from functools import cached_property

import pytest

import orebridge as ob
from orebridge.errors import DivisionByZero
from orebridge.rings import Backend, Field, RationalField, get_backend
from orebridge.rings.conformance import PRIME_FIELDS, ConformanceError, check_backend, check_field
from orebridge.rings.dense import DenseMatrices, DensePolynomialRing
from orebridge.text.integers import simplest

TOWERS = {
    "quadratic": lambda: ob.NumberField("a^2 - a - 1"),
    "quintic": lambda: ob.NumberField("2*a^5 + 6*a^2 - a - 1"),
    "tower": lambda: ob.NumberField("b^2 - a", base=ob.NumberField("a^2 - 2")),
    "finite": lambda: ob.NumberField("a^2 + a + 1", base=ob.GF(2)),
    "parameters": lambda: ob.Parameters("a", "b"),
    "modular parameters": lambda: ob.Parameters("t", base=ob.GF(7)),
    "parameters, huge p": lambda: ob.Parameters("t", base=ob.GF(2**89 - 1)),
    "parameters over a number field": lambda: ob.Parameters("t", base=ob.NumberField("a^2 + 1")),
    "algebraic function": lambda: ob.NumberField("y^2 - t", base=ob.Parameters("t")),
}


@pytest.mark.parametrize("field", PRIME_FIELDS, ids=repr)
def test_prime_fields(backend, field):
    check_backend(backend, [field])
    check_field(get_backend().field(field), rounds=1, seed=1, degree=12)


@pytest.mark.parametrize("name", TOWERS)
def test_towers(backend, name):
    check_field(get_backend().field(TOWERS[name]()), rounds=1, degree=3)


@pytest.mark.slow
def test_long_polynomials(backend):
    for seed in range(2):
        check_field(get_backend().field(ob.GF(101)), rounds=1, seed=seed, degree=110)


class Residue:
    def __init__(self, value, p):
        self.value, self.p = value % p, p

    def __add__(self, other):
        return Residue(self.value + other.value, self.p)

    def __neg__(self):
        return Residue(-self.value, self.p)

    def __sub__(self, other):
        return self + -other

    def __mul__(self, other):
        return Residue(self.value * other.value, self.p)

    def __eq__(self, other):
        return self.value == other.value

    def __bool__(self):
        return bool(self.value)


class ToyPolynomials(DensePolynomialRing):
    def irreducible_factors(self, p):
        helper = get_backend().field(self.field.descriptor).polynomials
        return [(self.embed(q, helper), m) for q, m in helper.factor(helper.embed(p, self))]


class ToyField(Field):
    @cached_property
    def polynomials(self):
        return ToyPolynomials(self)


class ToyPrimeField(ToyField):
    def from_plain(self, plain):
        return Residue(plain, self.characteristic)

    def to_plain(self, a):
        return a.value

    def inverse(self, a):
        if not a:
            raise DivisionByZero
        return Residue(pow(a.value, -1, a.p), a.p)


class ToyRationals(ToyField, RationalField):
    from_plain = from_integers = staticmethod(Fraction)
    to_plain = staticmethod(simplest)
    integer = staticmethod(int)

    def inverse(self, a):
        return 1 / a

    def numerator(self, a):
        return a.numerator

    def denominator(self, a):
        return a.denominator


class ToyBackend(Backend):
    name = "toy"

    def make_rationals(self):
        return ToyRationals(ob.QQ, self)

    def make_prime_field(self, descriptor):
        return ToyPrimeField(descriptor, self)


def test_toy_backend_passes_and_gets_number_fields_for_free():
    check_backend(ToyBackend(), [*PRIME_FIELDS, ob.NumberField("a^2 - 2")], rounds=1)


def test_toy_backend_has_no_parameters():
    with pytest.raises(ob.Unsupported, match="toy backend has no fields with parameters"):
        ToyBackend().field(ob.Parameters("t"))


def _scaling_in_place(self, p, c):
    result = p * self.constant(c)
    p.coefficients = result.coefficients
    return result


@pytest.mark.parametrize(
    ("owner", "method", "fault"),
    [
        (ToyPrimeField, "inverse", lambda self, a: Residue(pow(a.value, a.p - 2, a.p), a.p)),
        (ToyPrimeField, "to_plain", lambda self, a: float(a.value)),
        (ToyPolynomials, "taylor_shift", lambda self, p, c: p),
        (ToyPolynomials, "gcd", lambda self, p, q: self.one),
        (ToyPolynomials, "exact_quotient", lambda self, p, q: self.divmod(p, q)[0]),
        (ToyPolynomials, "irreducible_factors", lambda self, p: [(p, 1)]),
        (ToyPolynomials, "scale", _scaling_in_place),
        (DenseMatrices, "determinant", lambda self, rows: self.field.one),
        (DenseMatrices, "nullspace", lambda self, rows, width: []),
    ],
)
def test_broken_backend_fails(monkeypatch, owner, method, fault):
    monkeypatch.setattr(owner, method, fault)
    with pytest.raises(ConformanceError, match=r"GF\(101\) on toy breaks the rule"):
        check_backend(ToyBackend(), [ob.GF(101)])


def test_a_changed_argument_is_noticed(monkeypatch):
    def from_integers(self, integers):
        result = DensePolynomialRing.from_integers(self, integers)
        integers.append(0)
        return result

    monkeypatch.setattr(ToyPolynomials, "from_integers", from_integers)
    with pytest.raises(ConformanceError, match="no argument is changed"):
        check_backend(ToyBackend(), [ob.GF(101)])
