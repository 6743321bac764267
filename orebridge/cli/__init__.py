"""The `orebridge` command."""
