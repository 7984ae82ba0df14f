"""The search: numba kernels, and the heuristics that drive them."""
