"""Small random inputs over a random field. Many have solutions or singularities planted in them."""

from __future__ import annotations

from random import Random
from typing import Any, NamedTuple

from orebridge.verification.programs import Program, call


class _Field(NamedTuple):
    weight: int
    program: Program | None = None
    symbols: tuple[str, ...] = ()
    is_modular: bool = False


_FIELDS = {
    "QQ": _Field(12),
    "GF(2)": _Field(1, call("GF", 2), (), True),
    "GF(7)": _Field(1, call("GF", 7), (), True),
    "GF(1009)": _Field(2, call("GF", 1009), (), True),
    "GF(2^61 - 1)": _Field(1, call("GF", 2**61 - 1), (), True),
    "GF(2^89 - 1)": _Field(1, call("GF", 2**89 - 1), (), True),
    "GF(103^2)": _Field(1, call("NumberField", "s^2 + 1", base=call("GF", 103)), ("s",), True),
    "GF(101)(t)": _Field(1, call("Parameters", "t", base=call("GF", 101)), ("t",), True),
    "QQ(sqrt 2)": _Field(2, call("NumberField", "s^2 - 2"), ("s",)),
    "a cubic field": _Field(1, call("NumberField", "s^3 - s - 1"), ("s",)),
    "QQ(t)": _Field(2, call("Parameters", "t"), ("t",)),
    "QQ(s, t)": _Field(1, call("Parameters", "s", "t"), ("s", "t")),
    "QQ(I)(t)": _Field(1, call("Parameters", "t", base=call("NumberField", "s^2 + 1")), ("s", "t")),
}
FIELDS = tuple(_FIELDS)


class Inputs:
    """`size` bounds orders and degrees. It is 1 over the fields whose arithmetic is slow."""

    def __init__(self, random: Random, size: int, allows_modular: bool) -> None:
        names = [name for name, K in _FIELDS.items() if allows_modular or not K.is_modular]
        (self.field_name,) = random.choices(names, [_FIELDS[name].weight for name in names])
        self.random, self._field = random, _FIELDS[self.field_name]
        self.size = 1 if self._field.symbols else size
        self.between, self.choice = random.randint, random.choice

    def call(self, name: str, *arguments: Any, **options: Any) -> Program:
        """A call that is told the field."""
        field = {} if self._field.program is None else {"field": self._field.program}
        return call(name, *arguments, **options, **field)

    def constant(self, nonzero: bool = False) -> str:
        chance = self.random.random()
        if self._field.symbols and chance < 0.25:
            return f"({self.choice(self._field.symbols)} + {self.between(0, 2)})"
        if chance > 0.9:
            return self.choice(["(1/3)", "(-5/3)", "(1/3)" if self._field.is_modular else "(1/2)"])
        if chance > 0.88 and not self._field.symbols:
            return str(2**64 + 1)
        return str(self.choice([-3, -2, -1, 1, 1, 2, 3, *([] if nonzero else [0, 0])]))

    def constants(self, count: int) -> list[str]:
        return [self.constant() for _ in range(count)]

    def polynomial(self, x: str, degree: int | None = None) -> str:
        """One that is not zero over QQ. Its roots are often small integers."""
        degree = self.between(0, self.size) if degree is None else degree
        if self.random.random() < 0.5:
            roots = [f"({x} + {self.between(-2, 3)})" for _ in range(degree)]
            return "*".join([self.constant(True), *roots]).replace("+ -", "- ")
        terms = [f"{self.constant(k == degree)}*{x}^{k}" for k in range(degree, -1, -1)]
        text = " + ".join(terms).replace(f"*{x}^0", "").replace("^1", "").replace("+ -", "- ")
        return f"({text})"

    def function(self, x: str) -> str:
        return f"{self.polynomial(x)}/({x} + {self.between(1, 3)})".replace("+ -", "- ")

    def generator(self, kinds: str) -> str:
        kind = self.choice(kinds)
        return "C" if kind == "C" else kind + ("n" if kind in "SF" else "x")

    def operator(self, D: str, order: int | None = None) -> Program:
        x = "n" if D.endswith("n") else "x"
        order = self.between(1, 2) if order is None else order
        terms = [
            f"{self.polynomial(x)}*{D}^{i}"
            for i in range(order, -1, -1)
            if i in (0, order) or self.random.random() < 0.8
        ]
        return self.typed(" + ".join(terms).replace(f"*{D}^0", ""), D)

    def typed(self, text: str, D: str) -> Program:
        if D == "Qx":
            return self.call("OreAlgebra", D, q=3).then("__call__", text)
        return self.call("operator", text)

    def annihilator(self, f: str, D: str) -> Program:
        """The operator of order 1 with this rational solution."""
        return self.typed(f"{D} - 1" if D[0] in "SQ" else D, D).then(
            "*", self.typed(f"1/({f}) + 0*{D}", D)
        )

    def reducible(self, D: str, factor: Program | None = None) -> Program:
        return self.operator(D, 1).then("*", factor or self.operator(D, 1))

    def regular(self, D: str, order: int) -> str:
        """An operator whose leading coefficient has no root among the natural numbers."""
        x = D[1]
        lower = [f"{self.polynomial(x, self.between(0, 1))}*{D}^{i}" for i in range(order)]
        leading = self.choice(["1", f"({x} + 1)", f"(3*{x} + 1)"])
        return " + ".join([f"{leading}*{D}^{order}", *reversed(lower)])

    def solution(self, cls: str, order: int | None = None) -> Program:
        """A "Sequence" or a "Series"."""
        order = order or self.between(1, self.size)
        text = self.regular("Sn" if cls == "Sequence" else "Dx", order)
        return self.call(cls, text, [self.constant(True), *self.constants(order - 1)])

    def terms(self, count: int) -> Program:
        return self.solution("Sequence").then("terms", count)

    def equation(self, unknowns: list[str], x: str, rights: list[str]) -> str:
        """With polynomial coefficients if its order is 1, and else mostly with constant ones."""
        order = self.between(1, 2)
        degree = int(order == 1 or self.random.random() < 0.15)
        terms = [
            f"{self.polynomial(x, self.between(0, degree))}*{y}" for y in unknowns[: order + 1]
        ]
        return f"{' + '.join(reversed(terms))} = {self.choice(['0', *rights])}".replace("+ -", "- ")
