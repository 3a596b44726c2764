"""The script that runs HiGHS: a program comes in on standard input, and reports go out on standard output.

It imports nothing of ours, so that it starts quickly.
"""

import os
import pickle
import sys
import threading
import time
from typing import Any

import highspy
import numpy as np


def _report(state: str, bound: float, values: Any = None) -> None:
    pickle.dump((state, bound, None if values is None else np.array(values)), sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _load(highs: Any, program: dict[str, Any], unit: float) -> None:
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(program["cost"]), len(program["row_lower"])
    model.col_cost_ = program["cost"] / unit
    model.col_lower_, model.col_upper_ = np.zeros(model.num_col_), program["upper"]
    model.row_lower_, model.row_upper_ = program["row_lower"], program["row_upper"]
    rows, columns, values = program["entries"]
    order = np.argsort(columns, kind="stable")
    model.a_matrix_.start_ = np.searchsorted(columns[order], np.arange(model.num_col_ + 1))
    model.a_matrix_.index_, model.a_matrix_.value_ = rows[order], values[order]
    model.integrality_ = [highspy.HighsVarType(int(whole)) for whole in program["whole"]]
    highs.passModel(model)
    if program["start"] is not None:
        start = highspy.HighsSolution()
        start.col_value = program["start"]
        highs.setSolution(start)


def main() -> None:
    program = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    # HiGHS's tolerances are absolute, so very large or small costs are scaled by a power of two.
    largest = np.abs(program["cost"]).max() or 1.0
    unit = 1.0 if 1 <= largest <= 1e9 else 2.0 ** np.round(np.log2(largest) - 24)
    _load(highs, program, unit)
    reported = time.monotonic()

    def report_bound(event: Any) -> None:
        nonlocal reported
        if time.monotonic() > reported + 0.1:
            reported = time.monotonic()
            _report("running", unit * event.data_out.mip_dual_bound)

    highs.cbMipInterrupt += report_bound
    highs.cbMipImprovingSolution += lambda event: _report("running", -np.inf, event.data_out.mip_solution)
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        _report("optimal", unit * highs.getInfo().objective_function_value, highs.getSolution().col_value)
    elif status == highspy.HighsModelStatus.kInfeasible:
        _report("infeasible", np.inf)


if __name__ == "__main__":
    main()
