"""The search itself, as plain Python over arrays. Numba compiles this same source; see `compiling`."""
