"""Differential-difference equations, and partial difference equations in two indices."""
