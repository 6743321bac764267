"""Guessing, and the approximants that it builds on."""

from orebridge.api.guessing import Guess, guess, guess_report

__all__ = ["Guess", "guess", "guess_report"]
