"""The project's speed and memory targets, measured beside a SymPy baseline in the same run."""
