"""The names of `ore_algebra.ideal`. Without ore_algebra, only a call of one fails."""

from __future__ import annotations

from orebridge.sage.peer import passed_on_function

__all__ = [
    "MonomialIterator",
    "OreLeftIdeal",
    "fglm",
    "solve_CVM_system",
    "solve_coupled_system_CVM",
    "solve_triangular_system",
    "uncouple",
    "uncouple_cyclic",
]

MonomialIterator = passed_on_function("ideal", "MonomialIterator")
OreLeftIdeal = passed_on_function("ideal", "OreLeftIdeal")
fglm = passed_on_function("ideal", "fglm")
solve_CVM_system = passed_on_function("ideal", "solve_CVM_system")
solve_coupled_system_CVM = passed_on_function("ideal", "solve_coupled_system_CVM")
solve_triangular_system = passed_on_function("ideal", "solve_triangular_system")
uncouple = passed_on_function("ideal", "uncouple")
uncouple_cyclic = passed_on_function("ideal", "uncouple_cyclic")
