"""The plain evaluator, obstacles and the exact solver. They share nothing with the kernels."""
