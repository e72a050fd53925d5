"""Text to a tree with spans. Nothing here raises on bad input, evaluates, or imports algebra."""
