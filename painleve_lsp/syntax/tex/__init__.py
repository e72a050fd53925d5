"""LaTeX to trees: the displays of a paper, their macros, their layout, and their formulas."""
