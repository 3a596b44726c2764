"""The kinds of array that kernels take."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]

RecordArray = NDArray[Any]
"""An array with named fields. Kernels take one of these faster than a tuple of many arrays."""

Record = Any
"""One element of a `RecordArray`. Writing to its fields writes to the array."""
