"""The instance, and the side conditions that go with it."""

from scp.inputs.labels import Labels, label_sequence, outward_name
from scp.inputs.limits import check_size
from scp.instance.instance import (
    Indices,
    Instance,
    as_csr,
    cheapest_per_row,
    distinct_columns,
    exact_costs,
    exact_values,
    from_columns,
    from_entries,
    from_incidence,
    from_rows,
    name_rows,
    require_feasible,
    transposed,
)

__all__ = [
    "Indices",
    "Instance",
    "Labels",
    "as_csr",
    "cheapest_per_row",
    "check_size",
    "distinct_columns",
    "exact_costs",
    "exact_values",
    "from_columns",
    "from_entries",
    "from_incidence",
    "from_rows",
    "label_sequence",
    "name_rows",
    "outward_name",
    "require_feasible",
    "transposed",
]
