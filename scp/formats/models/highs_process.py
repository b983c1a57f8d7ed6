"""A script: have HiGHS read MODEL, and leave its arrays in MODEL.pickle and its log in MODEL.log.

It runs as a process of its own, so that a damaged file can neither crash nor hang the caller.
"""

import math
import pickle
import sys
from pathlib import Path

import highspy
import numpy as np


def main(path: str) -> None:
    highs = highspy.Highs()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("log_file", f"{path}.log")
    highs.setOptionValue("infinite_cost", math.inf)
    highs.setOptionValue("large_matrix_value", math.inf)
    highs.setOptionValue("small_matrix_value", 1e-12)  # the least that it takes
    if highs.readModel(path) == highspy.HighsStatus.kError:
        return
    model = highs.getModel()
    lp = model.lp_
    is_integer = [kind == highspy.HighsVarType.kInteger for kind in lp.integrality_]
    fields = {
        "maximises": lp.sense_ == highspy.ObjSense.kMaximize,
        "offset": lp.offset_,
        "costs": np.array(lp.col_cost_),
        "quadratic_columns": np.array(model.hessian_.index_)[np.flatnonzero(model.hessian_.value_)],
        "is_integer": np.array(is_integer or [False] * lp.num_col_, dtype=bool),
        "column_lower": np.array(lp.col_lower_),
        "column_upper": np.array(lp.col_upper_),
        "row_lower": np.array(lp.row_lower_),
        "row_upper": np.array(lp.row_upper_),
        "starts": np.array(lp.a_matrix_.start_, dtype=np.int32),
        "rows": np.array(lp.a_matrix_.index_, dtype=np.int32),
        "values": np.array(lp.a_matrix_.value_),
        "row_names": lp.row_names_,
        "column_names": lp.col_names_,
    }
    with Path(f"{path}.pickle").open("wb") as file:
        pickle.dump(fields, file)


if __name__ == "__main__":
    main(sys.argv[1])
