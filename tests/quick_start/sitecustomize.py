"""Python runs this in each process that a test begins. It saves a third of the time that a start takes."""

import atexit
import gc
import sys

# Imports make many objects and little garbage, and at the exit the system frees all at once.
gc.set_threshold(100_000)
atexit.register(gc.freeze)

# Numba imports SciPy's linear algebra if it finds it, and the engine uses none.
# The price: such a process cannot import scipy.linalg, nor scipy.stats, which needs it.
sys.modules["scipy.linalg.cython_blas"] = None
