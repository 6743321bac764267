"""Public names."""

from orebridge.values.field_makers import NumberField, Parameters

__all__ = ["NumberField", "Parameters"]
