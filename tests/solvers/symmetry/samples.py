"""Small symmetric instances, and their automorphisms by brute force."""

from itertools import permutations

import numpy as np
from hypothesis import strategies as st

from tests.helpers import COSTS, build


def row_list(instance, images=None):
    images = np.arange(instance.n_columns) if images is None else np.asarray(images)
    return sorted(sorted(images[instance.row(row)].tolist()) for row in range(instance.n_rows))


def keeps(instance, images):
    same_costs = np.array_equal(instance.costs[list(images)], instance.costs)
    return same_costs and row_list(instance, images) == row_list(instance)


def all_automorphisms(instance):
    return [images for images in permutations(range(instance.n_columns)) if keeps(instance, images)]


def closure(seeds, generators, image):
    found, waiting = set(seeds), list(seeds)
    while waiting:
        item = waiting.pop()
        new = {image(generator, item) for generator in generators} - found
        found |= new
        waiting += new
    return found


@st.composite
def symmetric_instances(draw, max_columns, costs=tuple(COSTS)):
    """A few random rows with all their images under one or two random permutations."""
    n_columns = draw(st.integers(2, max_columns))
    generators = draw(st.lists(st.permutations(range(n_columns)), min_size=1, max_size=2))
    row = st.frozensets(st.integers(0, n_columns - 1), min_size=2, max_size=4)
    seeds = draw(st.lists(row, min_size=1, max_size=3))
    rows = closure(seeds, generators, lambda images, row: frozenset(images[c] for c in row))
    cost = COSTS[draw(st.sampled_from(costs))]
    drawn = draw(st.lists(cost, min_size=n_columns, max_size=n_columns))
    orbits = [closure([column], generators, list.__getitem__) for column in range(n_columns)]
    return build(sorted(map(sorted, rows)), [drawn[min(orbit)] for orbit in orbits])


def shuffled(instance, seed):
    random = np.random.default_rng(seed)
    images = random.permutation(instance.n_columns)
    rows = [images[instance.row(row)] for row in random.permutation(instance.n_rows)]
    return build(rows, instance.costs[np.argsort(images)])


def cycles(*lengths):
    """Vertex cover on disjoint cycles, whose vertices colour refinement cannot tell apart."""
    firsts = np.cumsum([0, *lengths])
    edges = [
        (first + step, first + (step + 1) % length)
        for first, length in zip(firsts, lengths, strict=False)
        for step in range(length)
    ]
    return build(edges, [1] * firsts[-1])


def random_regular(seed, n_columns):
    """Each row and each column has three entries, and there is almost surely no symmetry."""
    random = np.random.default_rng(seed)
    while True:
        rows = np.column_stack([random.permutation(n_columns) for _ in range(3)])
        if all(len(set(row)) == 3 for row in rows):
            return build(rows, [1] * n_columns)
