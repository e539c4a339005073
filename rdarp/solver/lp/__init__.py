"""One interface to linear and mixed-integer programs, with HiGHS and Gurobi behind it."""
