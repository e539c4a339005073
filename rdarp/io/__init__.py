"""File formats, one a module. Imports only `rdarp.model`."""
