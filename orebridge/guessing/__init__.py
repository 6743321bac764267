"""Finding equations from the first terms of a sequence."""
