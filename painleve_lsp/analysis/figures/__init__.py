"""Numerical data for the pictures of the report. Nothing here decides a result."""
