"""Many variants of some equations, analysed on the local cores or on a cluster, into a table."""
