"""The singular manifold method: from a truncated Laurent series to Lax pairs and solutions."""
