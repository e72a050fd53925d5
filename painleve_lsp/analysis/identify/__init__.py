"""The names of equations: Riccati, elliptic, the classes of Gambier, and the well-known PDEs."""
