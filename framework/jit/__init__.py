"""The binding of compiled functions: all that antloom knows of numba's insides.

A compiled function's identity is part of the numba type of whatever holds it. So a loop that calls
a plugin's function is compiled with that function inlined, and is found again in the disk cache.
Authors see `compiled`, `bind` and `Struct`.
"""
