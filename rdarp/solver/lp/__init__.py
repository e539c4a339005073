"""One small interface to linear programming, with HiGHS and Gurobi behind it."""
