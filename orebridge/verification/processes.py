"""One long-lived process for each backend, started afresh after a crash or a time-out."""

from __future__ import annotations

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from time import monotonic
from typing import IO

from orebridge.rings.backend import Backend, _loaded, get_backend
from orebridge.verification.report import Side
from orebridge.verification.transport import pack

# This runs before anything is imported. What the function prints joins standard error.
_START = """
import os, pickle, sys
jobs, answers = open(os.dup(0), "rb"), open(os.dup(1), "wb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
sys.stdout = sys.stderr
sys.path[:], name, made = pickle.load(jobs)
if name == "sympy":
    sys.modules["flint"] = None
from orebridge.verification.worker import serve
serve(name, jobs, answers, made)
"""
_START_SECONDS = 120
_LAST_BYTES = 2000


def _packed_backend(backend: str | Backend) -> bytes | None:
    """A backend that was made in this process, and that another could not find by its name."""
    if backend in ("flint", "sympy"):
        return None
    made = _loaded.get(backend) if isinstance(backend, str) else backend
    if made is None or (made.name in ("flint", "sympy") and made is get_backend(made.name)):
        return None
    state = {key: value for key, value in vars(made).items() if key != "_fields"}
    return pack((type(made), state), [type(made)])


class Worker:
    """`submit` a job, and `collect` its answer."""

    def __init__(self, backend: str | Backend) -> None:
        self.name = backend if isinstance(backend, str) else backend.name
        self._made = _packed_backend(backend)
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        if self._process is not None:
            return
        environment = {"OREBRIDGE_BACKEND": self.name, "SYMPY_GROUND_TYPES": "python"}
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            # The first statement keeps files in the current folder from passing for modules.
            [sys.executable, "-c", f"import sys; sys.path[:] = filter(None, sys.path){_START}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**os.environ, **environment, "MPMATH_NOGMPY": "1", "MPMATH_NOSAGE": "1"},
        )
        self._answers: queue.Queue[tuple[Side | None, float]] = queue.Queue()
        self._greeting: Side | None = None
        threading.Thread(
            target=_read, args=(self._process.stdout, self._answers), daemon=True
        ).start()
        self._send((sys.path, self.name, self._made))

    def _send(self, message: object) -> None:
        assert self._process is not None and self._process.stdin is not None
        with suppress(OSError):  # it has died, which `collect` reports
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def submit(self, job: bytes) -> None:
        self.start()
        self._sent = monotonic()
        if self._greeting is None:
            self._greeting = self._receive(_START_SECONDS)
        if self._greeting.status == "ready":
            self._sent = monotonic()
            self._send(job)

    def collect(self, timeout: float | None) -> Side:
        assert self._greeting is not None
        side = self._receive(timeout) if self._greeting.status == "ready" else self._greeting
        if side.status not in ("finished", "refused"):
            self.close()
        return side

    def _receive(self, timeout: float | None) -> Side:
        known = self._greeting or Side(self.name, "")
        try:
            remaining = None if timeout is None else max(self._sent + timeout - monotonic(), 0)
            side, arrival = self._answers.get(timeout=remaining)
        except queue.Empty:
            return known._replace(status="timed out", time=monotonic() - self._sent)
        return side or known._replace(
            status="crashed", error=self._cause(), time=arrival - self._sent
        )

    def _cause(self) -> str:
        assert self._process is not None
        code = self._process.wait()
        self._log.seek(max(self._log.seek(0, os.SEEK_END) - _LAST_BYTES, 0))
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        if code == 1 and lines:
            return lines[-1]
        ending = f"ended by signal {-code}" if code < 0 else f"ended with status {code}"
        return ", after: ".join([ending, *lines[-1:]])

    def close(self) -> None:
        if (process := self._process) is not None:
            self._process = None
            process.kill()
            process.wait()
            self._log.close()
            assert process.stdin is not None
            with suppress(OSError):
                process.stdin.close()


def _read(stream: IO[bytes], answers: queue.Queue[tuple[Side | None, float]]) -> None:
    with stream, suppress(EOFError, pickle.UnpicklingError):
        while True:
            answers.put((pickle.load(stream), monotonic()))
    answers.put((None, monotonic()))
