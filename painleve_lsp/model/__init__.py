"""From the tree to a System: inference, `let`, conjugates, Hamilton's equations."""
