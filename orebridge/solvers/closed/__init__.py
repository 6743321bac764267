"""Nested sums and integrals of terms: reduction of order, and how they are written."""
