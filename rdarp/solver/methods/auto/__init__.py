"""The default method: branch, cut and price, with the heuristic scouting for plans beside it."""
