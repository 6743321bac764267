"""The process of one side. It answers jobs until its input closes.

Messages are pickles of plain data. A fault is not caught: it ends the process with a traceback,
which the parent reports as a crash.
"""

from __future__ import annotations

import os
import pickle
import sys
import threading
import time
from collections.abc import Iterator
from itertools import islice
from typing import Any, BinaryIO

from orebridge.errors import CheckFailed, OreError
from orebridge.limits import check_limit, current_limits, use_limits
from orebridge.rings import backend as backends
from orebridge.verification.recording import Record, install, recording
from orebridge.verification.report import Check, Side
from orebridge.verification.transport import pack, unpack

_WATCH_SECONDS = 1


def _send(answers: BinaryIO, message: object) -> None:
    pickle.dump(message, answers)
    answers.flush()


def _described(backend: backends.Backend, status: str) -> Side:
    facts, has_flint = backend.describe(), sys.modules.get("flint") is not None
    return Side(backend.name, status, "", facts["library"], facts["arithmetic"], has_flint)


def _dependence(side: Side) -> str:
    """Why a side does not count as a computation of its own, or nothing."""
    if others := sorted(set(backends._loaded) - {side.backend}):
        return f"the function used the {others[0]} backend: pass on the name that it is given"
    if side.backend == "sympy" and (side.flint_loaded or side.arithmetic != "python"):
        return "SymPy did not run on Python's own integers"
    return ""


def _listed(value: object) -> object:
    """An iterator computes as it is read, so that has to happen on this side."""
    if not isinstance(value, Iterator):
        return value
    items = [*islice(value, current_limits().terms + 1)]
    check_limit("terms", len(items), "the number of values so far")
    return items


def _run(backend: backends.Backend, job: bytes) -> Side:
    """The value of the side is still packed. After a refusal it is the error."""
    record, status, error, value = Record(), "finished", "", None
    function, limits = unpack(job)
    start = time.perf_counter()
    try:
        with use_limits(**limits), recording(record):
            value = _listed(function(backend.name))
    except OreError as refusal:
        status, error, value = "refused", f"{type(refusal).__name__}: {refusal}", refusal
        if isinstance(refusal, CheckFailed):
            record.checks[Check("the algorithm's own check", str(refusal), False)] = None
    seconds = time.perf_counter() - start - record.seconds
    with use_limits(**limits):
        packed = pack((value, record.bases))
    side = _described(backend, status)
    if reason := _dependence(side):
        status, error = "not independent", reason
    return side._replace(
        status=status, error=error, time=seconds, value=packed, checks=tuple(record.checks)
    )


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)


def serve(name: str, jobs: BinaryIO, answers: BinaryIO, made: Any = None) -> None:
    """`made` is the packed class and state of a backend that has no entry point."""
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    try:
        if made is not None:
            cls, state = unpack(made)
            vars(custom := cls.__new__(cls)).update(state, _fields={})
            backends.register_backend(custom)
        backend = backends.get_backend(name)
    except OreError as error:
        _send(answers, Side(name, "missing", str(error)))
        return
    install()
    _send(answers, _described(backend, "ready"))
    while jobs.peek(1):  # type: ignore[attr-defined]
        _send(answers, _run(backend, pickle.load(jobs)))
