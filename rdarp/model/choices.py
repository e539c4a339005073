"""The words that options take. It imports nothing, so that `rdarp --help` stays quick."""

MEASURES = ("risk", "detour")
METHODS = ("auto", "paper", "arc", "heuristic")
LP_SOLVERS = ("highs", "gurobi")
CUT_FAMILIES = ("infeasible-path", "two-path", "capacity")
