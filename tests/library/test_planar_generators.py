import numpy as np
import pytest

import scp
from scp.instance import as_csr
from scp.library.generators import generate


def test_disks_are_closed_neighbourhoods_of_about_the_asked_degree():
    matrix = as_csr(generate("disks:points=2000,degree=8"))
    assert (matrix != matrix.T).nnz == 0
    assert matrix.diagonal().all()
    assert matrix.nnz / 2000 - 1 == pytest.approx(8, rel=0.1)


def test_a_route_costs_at_least_the_round_trip_to_each_of_its_customers():
    trips = generate("routes:customers=40,columns=40,stops=1").costs
    pool = generate("routes:customers=40,columns=400,stops=3")
    assert np.diff(pool.column_starts).max() == 3
    for column in range(400):
        assert column % 40 in pool.column(column)
        assert pool.costs[column] >= trips[pool.column(column)].max() - 3  # legs are rounded


@pytest.mark.parametrize("spec", ["disks:points=3,degree=4", "routes:customers=9,columns=8"])
def test_impossible_sizes_are_refused(spec):
    with pytest.raises(scp.InputError, match="must be"):
        generate(spec)
