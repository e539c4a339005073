"""Branch, cut and price: the master, column generation, cuts and the tree."""
