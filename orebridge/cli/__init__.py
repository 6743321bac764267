"""The command `orebridge`: one frame, and one module for each command."""

from orebridge.cli.frame import main

__all__ = ["main"]
