"""The arc formulation: one mixed-integer program, as a cross-check on small instances."""
