"""Typed Python around the kernels: first plans, and a file for each family of heuristics."""
