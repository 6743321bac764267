"""Hypergeometric and hyperexponential solutions, which are the right factors of order 1."""
