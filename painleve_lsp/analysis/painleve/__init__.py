"""The Painlevé test: families, Fuchs indices, no-log conditions, and the cases that pass."""
