"""The public name of cross-backend verification. Its package is loaded on first use."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from orebridge.rings.backend import Backend
    from orebridge.verification.report import Verification

__all__ = ["verify"]


def verify(
    function: Callable[[str], object],
    *,
    backends: Iterable[str | Backend] | None = None,
    timeout: float | None = None,
) -> Verification:
    """Call `function(name)` on every backend, each in a new process, and compare the values.

    The results of the public calls inside it are also checked against their defining properties.
    `timeout` is in seconds, for each side.
    """
    with import_module("orebridge.verification.running").Verifier(backends) as verifier:
        report: Verification = verifier.verify(function, timeout)
    return report
