"""The methods behind `--method`, each answering the same two questions."""
