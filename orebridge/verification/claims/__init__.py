"""What each public operation promises about its result, put to the checker.

A claim takes a `Call` and yields pairs of a property and a verdict: True, False, or None for "not
checked". The library only reads the problem here, and brings it into one field with the result.
"""
