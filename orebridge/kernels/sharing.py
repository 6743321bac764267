"""Exact work that falls into independent shares, on the workers of an executor."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from typing import TypeVar

from orebridge.kernels.parallel import Workers

Item = TypeVar("Item")
Result = TypeVar("Result")


def shared_map(
    workers: Workers, function: Callable[[Item], Result], items: Sequence[Item]
) -> Iterator[Result]:
    """`map` on the workers, for values that pickle. What dead ones leave undone is done here."""
    broken, futures = import_module("concurrent.futures").BrokenExecutor, {}
    try:
        with suppress(broken):
            for i, item in enumerate(items):
                futures[i] = workers.executor.submit(function, item)
        for i, item in enumerate(items):
            is_lost = i not in futures or isinstance(futures[i].exception(), broken)
            yield function(item) if is_lost else futures.pop(i).result()
    finally:
        for future in futures.values():
            future.cancel()
