"""Instances, results and the checker. Imports no other part of rdarp."""
