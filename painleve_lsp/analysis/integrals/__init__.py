"""First integrals P exp(kt), and the values of the parameters for which they exist."""
