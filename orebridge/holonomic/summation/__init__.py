"""Indefinite and definite summation, with certificates."""
