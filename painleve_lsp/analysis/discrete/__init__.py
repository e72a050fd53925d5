"""The discrete Painlevé test: degree growth, singularity confinement and the continuum limit."""
