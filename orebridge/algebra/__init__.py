"""Ore algebras and their elements: arithmetic, gcrd, lclm, conversions and closure."""
