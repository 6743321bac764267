"""The steps of `orebridge.text.terms`: decoding, rows of cells, their layout, and their values.

Every step keeps the text at its length, so the position of an error is an offset into the source.
"""
