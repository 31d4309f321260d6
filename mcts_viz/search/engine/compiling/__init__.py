"""All the glue to Numba. The rest of the engine is ordinary Python, and also runs uncompiled."""
