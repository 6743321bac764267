"""The public names, signatures and options, against the list in public_surface.txt.

A line of that list may never change in a way that breaks a caller. After adding to the surface, run
`python tests/test_public_surface.py` to write the list again, and review the difference.
"""

import inspect
import io
import re
from contextlib import redirect_stdout
from functools import cached_property
from pathlib import Path

import orebridge
import orebridge.rings
import orebridge.rings.conformance
from orebridge.cli import main
from orebridge.cli.arguments import COMMANDS

PINNED = Path(__file__).with_name("public_surface.txt")
SPECIAL = re.compile(
    "__(init|call|getitem|iter|len|bool|neg|pow|r?(add|sub|mul|truediv|floordiv|mod))__"
)


# Objects of the other classes come only as results, so their constructors are private.
MADE_BY_USERS = re.compile(r"orebridge\.(GF|OreAlgebra|Sequence|Series|rings\..*)")


def signature(function):
    """Without annotations, whose text differs between versions of Python."""
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))


def class_lines(name, cls):
    if issubclass(cls, BaseException):
        bases = sorted(b.__name__ for b in cls.__mro__[1:-3] if not b.__name__.startswith("_"))
        yield f"{name} is {', '.join([*bases, 'Exception'])}"
        return
    yield name
    if issubclass(cls, tuple):
        yield f"{name}._fields = {cls._fields}"
    for member in sorted(dir(cls)):
        value = inspect.getattr_static(cls, member)
        value = getattr(value, "__func__", value)
        if member.startswith("_") and not SPECIAL.fullmatch(member):
            continue
        if member == "__init__" and not MADE_BY_USERS.fullmatch(name):
            continue
        if isinstance(value, (property, cached_property)):
            yield f"{name}.{member}"
        elif inspect.isfunction(value) and value.__module__.startswith("orebridge"):
            yield f"{name}.{member}{signature(value)}"


def module_lines(module):
    for name in sorted(module.__all__):
        value, full_name = getattr(module, name), f"{module.__name__}.{name}"
        if inspect.isclass(value):
            yield from class_lines(full_name, value)
        else:
            yield full_name + (signature(value) if inspect.isfunction(value) else "")


def command_lines(command):
    with redirect_stdout(io.StringIO()) as output:
        assert main([command, "--help"]) == 0
    flags = re.findall(r"^  (--[-a-z]+)", output.getvalue(), flags=re.M)
    return [f"orebridge {command} {flag}" for flag in sorted(flags)]


def surface():
    modules = orebridge, orebridge.rings, orebridge.rings.conformance
    names = [line for module in modules for line in module_lines(module)]
    return names + [line for command in COMMANDS for line in command_lines(command)]


def test_nothing_public_is_lost_or_added_by_accident():
    assert surface() == PINNED.read_text().splitlines()


if __name__ == "__main__":
    PINNED.write_text("".join(line + "\n" for line in surface()))
