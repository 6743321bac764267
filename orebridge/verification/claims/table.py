"""All the claims, and how one is put to the test."""

from __future__ import annotations

from orebridge.errors import OreError
from orebridge.verification.checker.formulas import NoValue
from orebridge.verification.checker.residues import Unlucky
from orebridge.verification.claims import (
    arithmetic,
    closure,
    formulas,
    guessing,
    integrality,
    proofs,
    sequences,
    solutions,
    sums,
)
from orebridge.verification.claims.reading import Call, Claim, Verdicts
from orebridge.verification.report import Check

CLAIMS: dict[str, Claim] = {
    **arithmetic.CLAIMS,
    **closure.CLAIMS,
    **guessing.CLAIMS,
    **sequences.CLAIMS,
    **solutions.CLAIMS,
    **formulas.CLAIMS,
    **integrality.CLAIMS,
    **proofs.CLAIMS,
    **sums.CLAIMS,
}

_ATTEMPTS = 3
_WHOLE = "the result"


def _unchecked(call: Call) -> Verdicts:
    yield _WHOLE, None


def examine(operation: str, call: Call, claim: Claim | None = None) -> list[Check]:
    """The verdicts on a call. A failure must recur, since a rank can drop in a random image."""
    claim = claim or CLAIMS.get(operation, _unchecked)
    checks = [Check(operation, f"{_WHOLE}: every test divided by zero", None)]
    for _ in range(_ATTEMPTS):
        try:
            checks = [Check(operation, *verdict) for verdict in claim(call)]
        except (Unlucky, NoValue):
            continue
        except OreError as error:
            return [Check(operation, f"{_WHOLE}: {error}", None)]
        if all(check.passed is not False for check in checks):
            break
    return checks
