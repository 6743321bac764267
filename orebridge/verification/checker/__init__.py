"""Arithmetic for checking results, which imports nothing of the algorithms or the backends."""
