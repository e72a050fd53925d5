"""From a System to results: pure functions, with no I/O, positions or prose."""
