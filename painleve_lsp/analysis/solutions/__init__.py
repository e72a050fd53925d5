"""Subequations and closed-form solutions of autonomous equations."""
