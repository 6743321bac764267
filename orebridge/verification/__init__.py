"""Cross-backend verification: separate processes, canonical comparison, and a checker."""
