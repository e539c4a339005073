"""The computational study: what its config asks for, its jobs, tables and figures."""
