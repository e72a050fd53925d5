"""Renderers of the document model. Only here is text escaped."""
