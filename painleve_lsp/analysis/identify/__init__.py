"""Recognition of the Riccati, elliptic and Painlevé equations."""
