"""Names for the kinds of array that structs hold."""

from typing import Any

import numpy as np

# Elements are typed Any because compiled code mixes them freely with Python's numbers.
Array = np.ndarray[Any, np.dtype[Any]]


def stop_array(*shape: int) -> Array:
    """Return an array of zeros with the given shape, for storing stop numbers.

    The elements are unsigned, so compiled code can use them as indices without a test for a
    negative index.
    """
    return np.zeros(shape, np.uint32)
