"""The problem as arrays, its preprocessing, the exact schedule, units, the clock and compiling."""
