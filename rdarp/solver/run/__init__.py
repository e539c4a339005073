"""What a call does: check the options, prepare the problem, search, and report."""
