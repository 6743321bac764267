"""The names of `ore_algebra.guessing`."""

from orebridge.sage.guessers import (
    guess,
    guess_deq,
    guess_hp,
    guess_mult,
    guess_qrec,
    guess_raw,
    guess_rec,
)

__all__ = ["guess", "guess_deq", "guess_hp", "guess_mult", "guess_qrec", "guess_raw", "guess_rec"]
