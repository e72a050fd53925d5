"""The numerical witness: solutions continued round closed paths. It knows nothing of families."""
