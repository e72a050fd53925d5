"""Exact checks of claimed solutions, subequations and first integrals."""
