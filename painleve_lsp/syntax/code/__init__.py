"""Mathematica, Maple and SymPy scripts to trees. Definitions are substituted; nothing is run."""
