"""What a user might write without scpbench: python benchmarks/plain_highspy.py LAYOUT FILE [KM]

It reads one of three layouts, checks nothing, and prints the optimum.
"""

import csv
import sys
from pathlib import Path

import highspy
import numpy as np

Model = tuple[list[float], list[list[int]]]
"""The costs, and each row's columns."""


def pairs(text: str) -> Model:
    lines = list(csv.DictReader(text.splitlines()))
    costs = {line["set"]: float(line["cost"]) for line in lines}
    rows: dict[str, list[int]] = {}
    for line in lines:
        rows.setdefault(line["element"], []).append(list(costs).index(line["set"]))
    return list(costs.values()), list(rows.values())


def orlib(text: str) -> Model:
    numbers = map(int, text.split())
    n_rows, n_columns = next(numbers), next(numbers)
    costs = [float(next(numbers)) for _ in range(n_columns)]
    return costs, [[next(numbers) - 1 for _ in range(next(numbers))] for _ in range(n_rows)]


def towns(text: str, km: str) -> Model:
    lines = list(csv.DictReader(text.splitlines()))
    north, east = np.radians([[float(t["latitude"]), float(t["longitude"])] for t in lines]).T
    points = np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    near = points @ points.T >= np.cos(float(km) / 6371.0088)
    return [float(line["cost"]) for line in lines], [np.flatnonzero(row).tolist() for row in near]


def optimum(costs: list[float], rows: list[list[int]]) -> float:
    highs, n = highspy.Highs(), len(costs)
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.addVars(n, np.zeros(n), np.ones(n))
    highs.changeColsCost(n, np.arange(n, dtype=np.int32), np.array(costs))
    highs.changeColsIntegrality(n, np.arange(n, dtype=np.int32), np.ones(n, np.uint8))
    for row in rows:
        highs.addRow(1, highspy.kHighsInf, len(row), np.array(row, np.int32), np.ones(len(row)))
    highs.run()
    return highs.getObjectiveValue()


if __name__ == "__main__":
    layout, file, *radius = sys.argv[1:]
    text = Path(file).read_text("utf-8")
    readers = {"pairs": pairs, "orlib": orlib, "towns": lambda text: towns(text, *radius)}
    print(optimum(*readers[layout](text)))
