"""Guessing, and the approximants that it builds on."""

from orebridge.api.approximants import berlekamp_massey, hermite_pade, pade, rational_reconstruction
from orebridge.api.guessing import Guess, guess, guess_report

__all__ = [
    "Guess",
    "berlekamp_massey",
    "guess",
    "guess_report",
    "hermite_pade",
    "pade",
    "rational_reconstruction",
]
