"""The scalars and rational functions that users see, and the reading of those they give."""
