import subprocess
import sys

import numpy as np
import pytest

from optimizer.berths.problem import FORBIDDEN, Problem
from optimizer.errors import ProblemError
from optimizer.swarm.budget import Budget


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"handling": [[1, 2], [3, -2]]}, r"handling\[1, 1\]: -2 is negative"),
        ({"handling": [[1, 2], [FORBIDDEN, FORBIDDEN]]}, "ship 1 fits no berth"),
        ({"handling": [[1, 2], [3]]}, "rows differ"),
        ({"handling": [1, 2]}, "a row per ship"),
        ({"arrival": [0, 0.5]}, r"arrival\[1\]: 0.5 is not a whole number"),
        ({"arrival": [0, 2**63]}, "64 bits"),
        ({"arrival": [0, 2**70]}, "64 bits"),
        ({"arrival": [0, 2**63 - 3]}, "too large"),
        ({"opens": [0]}, "shape"),
        ({"weight": [1, -1]}, r"weight\[1\]"),
        ({"berth_cost": [[0, 0], [np.nan, 0]]}, r"berth_cost\[1, 0\]"),
    ],
)
def test_bad_values_are_named(changes, message):
    with pytest.raises(ProblemError, match=message):
        Problem(**{"arrival": [0, 1], "handling": [[1, 2], [3, 4]]} | changes)


@pytest.mark.parametrize("limits", [{}, {"work": -1}, {"seconds": -1.0}, {"seconds": np.nan}])
def test_bad_budgets_are_refused(limits):
    with pytest.raises(ProblemError):
        Budget(**limits)


def test_the_data_types_and_the_checker_need_no_numba():
    code = "import sys, optimizer.berths.check, optimizer.swarm.result; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
