"""One kind of table a file, each built from the runs that its spec names."""
