"""The Painlevé test and exact solutions of nonlinear equations."""
