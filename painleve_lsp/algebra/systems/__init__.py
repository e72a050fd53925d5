"""The methods behind `solve`: Wang's elimination, and Gröbner bases for finitely many points."""
