"""Finds routes of negative reduced cost: by chaining fragments, or stop by stop."""
