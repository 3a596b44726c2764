"""Writing Numba kernels: the decorators, random numbers and array types. `terminal` uses these too."""
