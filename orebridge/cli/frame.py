"""Runs a command: its settings, its output, and one line and an exit status for every failure."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial

from orebridge.cli.arguments import command_module, parse_arguments
from orebridge.cli.files import check_writable, write_file
from orebridge.cli.report import DISAGREEMENT, NOTHING_FOUND, REFUSED, Report
from orebridge.cli.resources import use_resources
from orebridge.cli.supervision import Outcome, supervise
from orebridge.errors import CheckFailed, NoRelation, OreError
from orebridge.limits import use_limits
from orebridge.rings.backend import use_backend

_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE
_FRAMES_PER_BRACKET = 12


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status.

    The process's own command line runs in a child process. A given one does so only for --timeout.
    """
    try:
        status, output, message = _guarded(partial(_respond, argv))
        if message:
            print("orebridge:", " ".join(message.splitlines()), file=sys.stderr)
        _print(output)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes it at exit
        if isinstance(error, BrokenPipeError):
            return _PIPE_CLOSED
        print(f"orebridge: {error}", file=sys.stderr)
        return REFUSED
    return status


def _print(output: str) -> None:
    if sys.stdout is not None:
        encoding = sys.stdout.encoding or "utf-8"
        sys.stdout.write(output.encode(encoding, "backslashreplace").decode(encoding))
        sys.stdout.flush()


def _respond(argv: Sequence[str] | None) -> Outcome:
    try:
        arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
    except SystemExit:  # --help or --version
        return 0, "", ""
    to_file = arguments.output not in (None, "-")
    if to_file:
        check_writable(arguments.output)
    if prepare := getattr(command_module(arguments.command), "prepare", None):
        with use_limits(**dict(arguments.limit)):
            prepare(arguments)
    job = partial(_guarded, partial(_answer, arguments))
    is_supervised = argv is None or arguments.timeout is not None
    status, output, message = supervise(job, arguments.timeout) if is_supervised else job()
    if to_file and output:
        write_file(arguments.output, output)
    return status, "" if to_file else output, message


def run_command(arguments: Namespace, backend: str | None = None) -> Report:
    """The report of a prepared command, under its limits, on its own backend or on this one."""
    backend = backend or arguments.backend
    with use_limits(**dict(arguments.limit)) as limits:
        frames = min(_FRAMES_PER_BRACKET * limits.nesting, 10**6)
        sys.setrecursionlimit(max(sys.getrecursionlimit(), frames))
        with use_backend(backend) if backend else nullcontext():
            report: Report = command_module(arguments.command).run(
                Namespace(**{**vars(arguments), "backend": backend})
            )
    return report


def _answer(arguments: Namespace) -> Outcome:
    with use_resources(arguments):
        report = run_command(arguments)
    write = report.as_json if arguments.json else report.as_text
    with use_limits(**dict(arguments.limit)):
        return report.status, write(arguments.format), ""


def _guarded(job: Callable[[], Outcome]) -> Outcome:
    try:
        return job()
    except NoRelation as error:
        return NOTHING_FOUND, "", str(error)
    except CheckFailed as error:
        return DISAGREEMENT, "", str(error)
    except OreError as error:
        return REFUSED, "", str(error)
    except MemoryError:
        return REFUSED, "", "out of memory"
    except RecursionError:
        return REFUSED, "", "the input or the result is nested too deeply"
