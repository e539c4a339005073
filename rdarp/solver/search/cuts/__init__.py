"""The families of valid inequalities, one a file, and their separation."""
