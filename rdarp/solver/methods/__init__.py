"""The methods behind `--method`. Each puts parts together to answer the same two questions."""
