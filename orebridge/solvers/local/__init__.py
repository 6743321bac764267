"""Local solutions: generalized series, Puiseux expansions and q-deformed sequences."""
