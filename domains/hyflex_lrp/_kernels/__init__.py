"""numba only: kernels, subkernels, and the tuples of arrays that they take."""
