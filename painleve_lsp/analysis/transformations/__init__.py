"""Changes of variables that lead from the block to other equations."""
