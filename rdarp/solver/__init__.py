"""The exact and heuristic methods. Imports only `rdarp.model`."""
