"""Linear and mixed-integer programs on HiGHS or Gurobi. Other packages import `interface` alone."""
