"""Formulas and systems in other notations: Unicode, LaTeX, Mathematica, Maple and SymPy."""
