"""The stored form of every public object, as docs/storage.md describes it."""
