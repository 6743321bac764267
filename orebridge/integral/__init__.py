"""Valued vector spaces and their integral bases."""
