"""What the analysis finds, as plain data. Every formula is a string in the plain form of the language."""
