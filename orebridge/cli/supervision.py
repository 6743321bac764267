"""A job in a child process, which can be stopped at any moment.

Python handles no signal during a call into FLINT, and FLINT aborts when memory runs out. A parent
that only waits can keep a deadline, obey Ctrl-C at once, and report an abort in words.
"""

from __future__ import annotations

import marshal
import os
import select
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from orebridge.cli.report import REFUSED
from orebridge.errors import LimitExceeded

Outcome = tuple[int, str, str]  # the exit status, the output, and a message for standard error


def supervise(job: Callable[[], Outcome], timeout: float | None) -> Outcome:
    """The outcome of the job. No process that it started outlives the call."""
    if not hasattr(os, "fork"):
        return _run_with_timer(job, timeout)
    answer_in, answer_out = os.pipe()
    lifeline_in, lifeline_out = os.pipe()
    child = os.fork()
    if child == 0:
        os.close(answer_in)
        os.close(lifeline_out)
        _serve(job, answer_out, lifeline_in)
    try:
        with suppress(OSError):  # the child does the same, and either may come first
            os.setpgid(child, child)
        os.close(answer_out)
        os.close(lifeline_in)
        outcome = _receive(child, answer_in, timeout)
    finally:
        with suppress(OSError):
            os.killpg(child, signal.SIGKILL)
        with suppress(ChildProcessError):
            os.waitpid(child, 0)
        os.close(answer_in)
        os.close(lifeline_out)
    return outcome


def _receive(child: int, answer: int, timeout: float | None) -> Outcome:
    start = time.monotonic()
    # The child's own workers may hold the pipe open, so its death is looked for separately.
    while not select.select([answer], [], [], min(timeout or 1, 0.1))[0]:
        if timeout is not None and time.monotonic() - start >= timeout:
            raise _timed_out(timeout)
        finished, status = os.waitpid(child, os.WNOHANG)
        if finished:
            break
    else:
        status = None
    if status is None or select.select([answer], [], [], 0)[0]:
        with open(answer, "rb", closefd=False) as stream, suppress(EOFError):
            outcome: Outcome = marshal.load(stream)
            return outcome
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1] if status is None else status)
    if code >= 0:
        return code, "", ""  # the child has shown its own traceback
    return REFUSED, "", f"the computation was ended by signal {-code}, perhaps for lack of memory"


def _serve(job: Callable[[], Outcome], answer: int, lifeline: int) -> NoReturn:
    status = os.EX_SOFTWARE
    try:
        os.setpgid(0, 0)
        _die_with_parent(lifeline)
        outcome = job()
        with open(answer, "wb") as stream:
            marshal.dump(outcome, stream)
        status = 0
    finally:  # the child must never return into its parent's code
        if (fault := sys.exc_info()[1]) is not None:
            sys.excepthook(type(fault), fault, fault.__traceback__)
        os._exit(status)


def _die_with_parent(lifeline: int) -> None:
    """Have the system signal this process group once the other end of the pipe closes."""
    fcntl = import_module("fcntl")  # absent on Windows
    with suppress(OSError):
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def _timed_out(timeout: float) -> LimitExceeded:
    return LimitExceeded(f"timed out: no result after {timeout:g} s")


def _run_with_timer(job: Callable[[], Outcome], timeout: float | None) -> Outcome:
    """Without `fork`, the deadline is kept only between calls into FLINT."""
    if timeout is None:
        return job()

    def give_up() -> None:
        print(f"orebridge: {_timed_out(timeout)}", file=sys.stderr, flush=True)
        os._exit(REFUSED)

    timer = import_module("threading").Timer(timeout, give_up)
    timer.start()
    try:
        return job()
    finally:
        timer.cancel()
