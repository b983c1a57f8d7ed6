"""Tiny seeded questions under every goal, and their answers from trying every subset."""

import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import numpy as np

import scp
from scp.instance.goals import GOAL_NAMES
from tests.helpers import build

_NUMBERS = ([1], [0, 1, 2, 3], [0.1, 0.2, 0.3], [1, 5, 9, 14], [2**-0.5, 3**-0.5, 5**-0.5])


def _exact(numbers):
    are_short = all(round(number, 6) == number for number in numbers)
    return [Fraction(str(number)) if are_short else Fraction(number) for number in numbers]


def subsets(columns):
    return (part for size in range(len(columns) + 1) for part in combinations(columns, size))


class Question:
    """``scp.solve(instance, **options)``, judged without any of the product's code."""

    def __init__(self, seed, goal, most_columns=7):
        rng = random.Random(f"{goal} {seed}")
        n_rows, n_columns = rng.randint(1, 8), rng.randint(2, most_columns)
        least = goal in ("cover_all", "times")
        sizes = (rng.randint(least, min(4, n_columns)) for _ in range(n_rows))
        self.rows = [set(rng.sample(range(n_columns), size)) for size in sizes]
        costs = rng.choices(rng.choice(_NUMBERS), k=n_columns)
        values = rng.choices(rng.choice(_NUMBERS), k=n_rows)
        self.instance, self.goal = build(self.rows, costs), goal
        self.costs, self.values = _exact(costs), _exact(values)
        required, forbidden = ([c] * (rng.random() < 0.3) for c in rng.sample(range(n_columns), 2))
        self.required, self.allowed = set(required), sorted({*range(n_columns)} - {*forbidden})
        self.options = {"require": required, "forbid": forbidden}
        self.times = [int(goal == "cover_all")] * n_rows
        self.budget, self.amount = sum(self.costs), 0
        if goal == "times":
            self.options["times"] = self.times = [rng.randint(0, len(row)) for row in self.rows]
        elif goal == "budget":
            self.budget = Fraction(rng.randint(0, int(sum(costs) * 7)), 10)
            self.options |= {"budget": float(self.budget), "values": values}
        elif goal == "at_least":
            share = rng.choice([0, 30, 50, 75, 90, 100])
            self.amount = sum(self.values) * share / 100
            self.options |= {"at_least": f"{share}%", "values": values}

    def cost(self, cover):
        return sum(self.costs[column] for column in cover)

    def covered(self, cover):
        return sum(v for v, row in zip(self.values, self.rows, strict=True) if row & set(cover))

    def loss(self, cover):
        return -self.covered(cover) if self.goal == "budget" else self.cost(cover)

    def is_valid(self, cover):
        return (
            self.required <= set(cover) <= set(self.allowed)
            and all(
                len(row & set(cover)) >= k for row, k in zip(self.rows, self.times, strict=True)
            )
            and self.cost(cover) <= self.budget
            and self.covered(cover) >= self.amount
        )

    def has_needless_set(self, cover):
        rests = (set(cover) - {column} for column in cover)
        return any(self.is_valid(rest) and self.loss(rest) <= self.loss(cover) for rest in rests)

    def optima(self, without=None):
        """All the best solutions, with or without needless sets."""
        valid = [c for c in subsets(self.allowed) if without not in c and self.is_valid(c)]
        least = min(map(self.loss, valid), default=None)
        return [cover for cover in valid if self.loss(cover) == least]


@dataclass(frozen=True)
class TriesAll(scp.Solver):
    """Records every valid subset, in a random order."""

    goals = GOAL_NAMES
    accepts_start = True

    def solve(self, instance, run):
        covers = [np.array(cover, np.intp) for cover in subsets(range(instance.n_columns))]
        random.Random(run.seed).shuffle(covers)
        covers = [cover for cover in covers if instance.goal.fault(instance, cover) is None]
        for cover in covers:
            run.record(cover)
            if run.should_stop():
                return
        best = max if instance.goal.maximises else min
        run.record_bound(best(instance.goal.score(instance, cover) for cover in covers))
