"""Vehicle routing with ant colonies and related metaheuristics, from pluggable parts.

The public names are listed in `__init__.pyi` and imported on first use, so that the command line
starts without waiting for numba.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
