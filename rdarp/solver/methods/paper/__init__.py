"""The paper's own algorithm."""
