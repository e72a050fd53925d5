"""Exact coefficients and polynomial systems. Knows nothing of Painlevé."""
