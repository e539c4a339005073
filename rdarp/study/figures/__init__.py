"""One kind of figure a file, each drawn from the runs or tables that its spec names."""
