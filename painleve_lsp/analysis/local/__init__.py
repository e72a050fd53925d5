"""Local analysis near a movable singularity: charts, balances, indices and series."""
