"""The heuristic: insertion, removal and annealing. It finds plans and proves nothing."""
