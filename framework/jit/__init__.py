"""Compiles and links functions with numba. All use of numba's internals is in this package.

The numba type of a struct identifies the compiled functions that it holds. A loop that calls a
plugin's function is therefore compiled with that function inlined, and can be found again in the
disk cache. Plugin authors use `compiled`, `bind` and `Struct`.

An entry point is a compiled function that Python calls. A helper is a compiled function that other
compiled code calls.
"""
