"""Closed forms of sequences and series, and `rsolve` and `dsolve` on top of them."""
