"""The mixed units of NOLTR 73-191, paragraph 33."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

CM_PER_INCH = 2.54
GAMMA_PER_GAUSS = 1e5
