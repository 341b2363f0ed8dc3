"""Charts from plain results. No statistics."""
