"""The immutable sparse instance."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scp.errors import InfeasibleError, InputError
from scp.inputs.geography import Geography
from scp.inputs.incidence import Incidence, Listed, incidence_of_entries
from scp.inputs.labels import Labels, outward_name
from scp.instance.checks import checked_fields, frozen
from scp.instance.costs import ExactCosts
from scp.instance.goals import COVER_ALL, Goal
from scp.instance.tally import rows_of

if TYPE_CHECKING:
    from scipy import sparse

Indices = NDArray[np.uint32]
ForElements = Mapping[Any, float] | ArrayLike | None


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A set covering problem: rows (elements) to be covered by columns (sets), each with a cost.

    Get one from ``scp.read`` or from one of the ``from_`` methods. The constructor is internal.
    An instance cannot be changed, and its indices start at 0. It has no name, so that no solver
    can go by one.

    Attributes:
        costs: The cost of each column.
        row_labels: The name of each row, or None if the rows are only numbered.
        column_labels: The name of each column, or None if the columns are only numbered.
        row_starts: Row ``i`` is covered by ``row_columns[row_starts[i]:row_starts[i + 1]]``.
        row_columns: The columns of every row, one row after another.
        column_starts: Like ``row_starts``, for ``column_rows``.
        column_rows: The rows of every column, one column after another.
        values: What each row is worth, or None if each is worth 1.
        goal: What makes a solution valid and good. By default, to cover all rows cheaply.
        required: The columns that every solution holds. It is empty under the default goal,
            where each has a row of its own instead.
        geography: For the map, where the points lie that it was made from, or None. Solvers do
            not see it, and it plays no part in equality.

    Example:
        ```python
        instance = scp.Instance.from_sets({"A": ["x", "y"], "B": ["y", "z"]}, costs=[3, 2])
        print(instance.n_rows, instance.column(1), instance.cost_of([0, 1]))
        ```
    """

    row_starts: Indices
    row_columns: Indices
    column_starts: Indices
    column_rows: Indices
    costs: NDArray[np.float64]
    row_labels: Labels | None = None
    column_labels: Labels | None = None
    values: NDArray[np.float64] | None = None
    goal: Goal = COVER_ALL
    required: tuple[int, ...] = ()
    geography: Geography | None = None
    _stand_ins: int = 0  # so many of the last rows are no elements, but each force a required set

    @staticmethod
    def from_sets(
        sets: Mapping[Any, Iterable[Hashable]] | Iterable[Iterable[Hashable]],
        costs: Mapping[Any, float] | ArrayLike | None = None,
        universe: Iterable[Hashable] | None = None,
        *,
        values: ForElements = None,
        times: ForElements = None,
        **options: Any,
    ) -> Instance:
        """Make a column of each set, in order, and a row of each element.

        Args:
            sets: A list of sets; a dict of them or its items, whose keys become the column
                labels; or a pandas frame with the columns ``set``, ``element`` and perhaps
                ``cost``. In a list, a pair of plain values is a set of two elements.
            costs: The sets' costs, by position or by name. By default each costs 1.
            universe: The elements to cover, in order. Other elements are left out, with a
                warning. By default it is all that occur, sorted.
            values: What each element is worth, by position or by name. By default 1.
            times: How many sets must cover each element: one number, or one for each.
            **options: The reading options of ``scp.read`` that apply to a table, such as
                ``set_column="Site"``.

        Returns:
            The instance, with the elements as its row labels.

        Raises:
            InputError: A set or a cost is not valid, or ``sets`` is a 0/1 matrix.

        Example:
            ```python
            scp.Instance.from_sets({"A": {1, 2}, "B": {2, 3}}, costs={"A": 3, "B": 2})
            ```
        """
        from scp.inputs.objects.sets import incidence_of_sets

        read = incidence_of_sets(sets, costs, universe, options)
        return from_incidence(read.with_numbers(values, times))

    @staticmethod
    def from_matrix(
        matrix: Any,
        costs: Mapping[Any, float] | ArrayLike | None = None,
        *,
        values: ForElements = None,
        times: ForElements = None,
        **options: Any,
    ) -> Instance:
        """Take a 0/1 matrix that has the elements as rows and the sets as columns.

        Args:
            matrix: A NumPy array, nested lists, a SciPy sparse matrix or a pandas frame. A
                frame's index and columns become the labels, and its blank cells count as 0.
            costs: The sets' costs, by position or by label. By default each costs 1.
            values: What each element is worth, by position or by name. By default 1.
            times: How many sets must cover each element: one number, or one for each.
            **options: The reading options of ``scp.read`` that apply to a table, such as
                ``transpose=True``.

        Returns:
            The instance. A sparse matrix is never made dense on the way.

        Raises:
            InputError: A cell is neither 0 nor 1, or a cost is not valid.

        Example:
            ```python
            scp.Instance.from_matrix([[1, 0, 1], [0, 1, 1]], costs=[2, 2, 3])
            ```
        """
        from scp.inputs.objects.tables import incidence_of_matrix

        read = incidence_of_matrix(matrix, costs, options)
        return from_incidence(read.with_numbers(values, times))

    @staticmethod
    def from_distances(
        distances: Any,
        radius: float,
        costs: Mapping[Any, float] | ArrayLike | None = None,
        *,
        values: ForElements = None,
        times: ForElements = None,
        **options: Any,
    ) -> Instance:
        """Let each site cover the places that are at most ``radius`` away from it.

        Args:
            distances: A row for each place to cover, and a column for each site, in any form
                that ``from_matrix`` takes. NaN, None and infinity are out of reach. So is a
                pair that a sparse matrix does not store. Where rows and columns are the same
                places, a half-filled table is mended as in a file.
            radius: The greatest distance at which a site covers a place.
            costs: The sites' costs, by position or by label. By default each costs 1.
            values: What each element is worth, by position or by name. By default 1.
            times: How many sets must cover each element: one number, or one for each.
            **options: The reading options of ``scp.read`` that apply to a table, such as
                ``as_given=True``.

        Returns:
            The instance, whose sets are the sites.

        Raises:
            InputError: The radius, a distance or a cost is negative or is not a number.

        Example:
            ```python
            scp.Instance.from_distances([[0, 8, 21], [8, 0, 14], [21, 14, 0]], radius=10)
            ```
        """
        from scp.inputs.objects.tables import incidence_of_distances

        read = incidence_of_distances(distances, radius, costs, options)
        return from_incidence(read.with_numbers(values, times))

    @staticmethod
    def from_points(
        points: Any,
        radius: float | str,
        sites: Any = None,
        costs: Mapping[Any, float] | ArrayLike | None = None,
        *,
        values: ForElements = None,
        times: ForElements = None,
        **options: Any,
    ) -> Instance:
        """Let each site cover the points that are at most ``radius`` away from it.

        Args:
            points: The places to cover: a pandas frame with titled coordinates, pairs of
                coordinates in an array, a list or a dict by name, or GeoJSON as a dict or as
                anything with ``__geo_interface__``. A pair is latitude and longitude if the
                radius has a unit, and otherwise x and y.
            radius: A number for x and y. For latitude and longitude, text with the unit ``m``,
                ``km`` or ``mi``, such as ``"10km"``.
            sites: The candidate sites, in any of those forms. By default every point is one.
            costs: The sites' costs, by position or by label. By default each costs 1.
            values: What each element is worth, by position or by name. By default 1.
            times: How many sets must cover each element: one number, or one for each.
            **options: The reading options of ``scp.read`` that apply to a table, such as
                ``coordinates="lat,lon"``.

        Returns:
            The instance, whose sets are the sites.

        Raises:
            InputError: A coordinate or the radius is not valid, the coordinates can be read in
                two ways, or the radius gives more entries than the limit.

        Example:
            ```python
            towns = {"Ash": (52.10, 4.30), "Birch": (52.16, 4.35), "Dale": (51.40, 5.50)}
            scp.Instance.from_points(towns, "10km")
            ```
        """
        from scp.inputs.objects.tables import incidence_of_points

        read = incidence_of_points(points, radius, sites, costs, options)
        return from_incidence(read.with_numbers(values, times))

    @staticmethod
    def from_graph(
        graph: Any,
        problem: str = "dominating-set",
        costs: Mapping[Any, float] | ArrayLike | str | None = None,
    ) -> Instance:
        """Pose a graph's dominating set or vertex cover. The sets are its vertices.

        Args:
            graph: A networkx graph, a list of edges, a dict of each vertex's neighbours, or a
                square adjacency matrix. In a directed networkx graph, a vertex dominates its
                successors. All other forms are undirected.
            problem: ``"dominating-set"``, in which a vertex covers itself and its neighbours,
                or ``"vertex-cover"``, in which it covers its edges.
            costs: The vertices' costs, by vertex or by position, or the name of the networkx
                node attribute that holds them. By default each costs 1.

        Returns:
            The instance, with the vertices as its column labels, unless it came from a matrix.

        Raises:
            InputError: The graph is in none of these forms, or a cost is missing or not valid.

        Example:
            ```python
            scp.Instance.from_graph([("a", "b"), ("b", "c")], "vertex-cover")
            ```
        """
        from scp.inputs.objects.networks import incidence_of_network

        return from_incidence(incidence_of_network(graph, problem, costs))

    @property
    def n_rows(self) -> int:
        """The number of elements."""
        return len(self.row_starts) - 1

    @property
    def n_columns(self) -> int:
        """The number of sets."""
        return len(self.costs)

    @property
    def n_entries(self) -> int:
        """The number of ones in the matrix."""
        return len(self.row_columns)

    @cached_property
    def has_unit_costs(self) -> bool:
        """Whether every set costs 1."""
        return bool((self.costs == 1).all())

    @cached_property
    def has_integral_costs(self) -> bool:
        """Whether every cover's cost is a whole number that a float holds exactly."""
        exact = self._exact_costs
        return exact.are_whole and exact.cost_of(slice(None)) <= 2**53

    @cached_property
    def _exact_costs(self) -> ExactCosts:
        return ExactCosts(self.costs)

    @cached_property
    def _exact_values(self) -> ExactCosts:
        return ExactCosts(np.ones(self.n_rows) if self.values is None else self.values)

    def _row_names(self, rows: NDArray[np.intp]) -> str:
        return name_rows(self, rows)

    def _column_name(self, column: int) -> Hashable:
        return outward_name(self.column_labels, column)

    def row(self, row: int) -> Indices:
        """The columns that cover a row, in ascending order."""
        row = range(self.n_rows)[row]
        return self.row_columns[self.row_starts[row] : self.row_starts[row + 1]]

    def column(self, column: int) -> Indices:
        """The rows that a column covers, in ascending order."""
        column = range(self.n_columns)[column]
        return self.column_rows[self.column_starts[column] : self.column_starts[column + 1]]

    def unicost(self) -> Instance:
        """The same matrix with every cost 1."""
        return replace(self, costs=frozen(np.ones(self.n_columns)))

    def cost_of(self, columns: Iterable[int]) -> float:
        """The cost of a set of columns, the same in whatever order they come.

        It is the exact sum, rounded once. If all costs have at most six decimal places they mean
        those decimals, so 0.1 and 0.2 cost 0.3.

        Args:
            columns: Column indices, from 0. One that is repeated counts once.

        Raises:
            InputError: An index is out of range.
        """
        return float(self._exact_costs.cost_of(distinct_columns(self, columns)))

    def uncovered_rows(self, columns: Iterable[int]) -> NDArray[np.intp]:
        """The rows that none of the columns covers. It is empty for a cover.

        Args:
            columns: Column indices, from 0.

        Raises:
            InputError: An index is out of range.
        """
        covered = np.zeros(self.n_rows, dtype=bool)
        covered[rows_of(self, distinct_columns(self, columns))] = True
        return np.flatnonzero(~covered)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Instance)
            and np.array_equal(self.row_starts, other.row_starts)
            and np.array_equal(self.row_columns, other.row_columns)
            and np.array_equal(self.costs, other.costs)
            and (self.row_labels, self.column_labels) == (other.row_labels, other.column_labels)
            and np.array_equal(self.values, other.values)  # type: ignore[arg-type]
            and (self.goal, self.required) == (other.goal, other.required)
        )

    def __hash__(self) -> int:
        return hash((self.n_rows, self.n_columns, self.n_entries))

    def __reduce__(self) -> tuple[Any, ...]:
        # Half the bytes, and the copy is read-only again.
        matrix = self.row_starts, self.row_columns, self.n_columns
        labels = self.row_labels, self.column_labels
        names = "values", "goal", "required", "geography", "_stand_ins"
        further = {name: getattr(self, name) for name in names}
        return _unpickled, (further, *matrix, self.costs, *labels)

    def __repr__(self) -> str:
        return f"<Instance: {self.n_rows} rows, {self.n_columns} columns, {self.n_entries} entries>"


def _unpickled(further: dict[str, Any], *rows: Any) -> Instance:
    if further["values"] is not None:
        frozen(further["values"])
    return replace(from_rows(*rows), **further)


def from_incidence(incidence: Incidence) -> Instance:
    instance = replace(Instance(*checked_fields(incidence)), geography=incidence.geography)
    if incidence.values is None and incidence.times is None:
        return instance
    from scp.instance import asking  # which imports this module

    if incidence.values is not None:
        instance = asking.with_values(instance, incidence.values)
    return instance if incidence.times is None else asking.with_times(instance, incidence.times)


def from_rows(
    starts: ArrayLike,
    columns: ArrayLike,
    n_columns: int,
    costs: ArrayLike | None = None,
    row_labels: Labels | None = None,
    column_labels: Labels | None = None,
) -> Instance:
    """Build an instance whose row i holds ``columns[starts[i]:starts[i + 1]]``, in any order."""
    return from_incidence(
        Incidence(starts, columns, n_columns, Listed.BY_ROW, costs, row_labels, column_labels)
    )


def from_columns(
    starts: ArrayLike,
    rows: ArrayLike,
    n_rows: int,
    costs: ArrayLike | None = None,
    row_labels: Labels | None = None,
    column_labels: Labels | None = None,
) -> Instance:
    """Build an instance whose column j holds ``rows[starts[j]:starts[j + 1]]``, in any order."""
    return from_incidence(
        Incidence(starts, rows, n_rows, Listed.BY_COLUMN, costs, row_labels, column_labels)
    )


def from_entries(
    rows: ArrayLike,
    columns: ArrayLike,
    shape: tuple[int, int],
    costs: ArrayLike | None = None,
    row_labels: Labels | None = None,
    column_labels: Labels | None = None,
) -> Instance:
    """Build an instance in which ``columns[k]`` covers ``rows[k]``."""
    return from_incidence(
        incidence_of_entries(rows, columns, shape, costs, row_labels, column_labels)
    )


def transposed(instance: Instance) -> Instance:
    """The instance with its sets as the elements, and its elements as the sets."""
    if instance.values is not None or instance.goal != COVER_ALL:
        raise InputError("--transpose would make sets of the elements that its goal speaks of")
    lists = instance.row_starts, instance.row_columns, instance.n_columns
    labels = instance.row_labels, instance.column_labels
    return from_incidence(Incidence(*lists, Listed.BY_ROW, instance.costs, *labels).transposed())


def as_csr(instance: Instance) -> sparse.csr_array:
    """The matrix of ones, on the instance's own read-only index arrays."""
    from scipy import sparse

    indices, starts = instance.row_columns.view(np.int32), instance.row_starts.view(np.int32)
    ones = np.ones(instance.n_entries, dtype=np.int8)
    return sparse.csr_array((ones, indices, starts), (instance.n_rows, instance.n_columns))


def exact_costs(instance: Instance) -> ExactCosts:
    """Use it wherever a cover is compared with a cover or a bound. ``cost_of`` rounds."""
    return instance._exact_costs


def exact_values(instance: Instance) -> ExactCosts:
    """The rows' values, which mean what costs would."""
    return instance._exact_values


def cheapest_per_row(instance: Instance, costs: NDArray[Any]) -> NDArray[Any]:
    """For each row of a feasible instance, the least of ``costs`` among its columns."""
    return np.minimum.reduceat(costs[instance.row_columns], instance.row_starts[:-1])


def require_feasible(instance: Instance) -> None:
    if obstacle := instance.goal.obstacle(instance):
        raise InfeasibleError(f"infeasible: {obstacle}")


def distinct_columns(instance: Instance, columns: Iterable[int]) -> NDArray[np.intp]:
    """Check 0-based columns from anywhere, and give them sorted and without repeats."""
    chosen = np.asarray(columns if isinstance(columns, np.ndarray) else list(columns))
    if chosen.size == 0:
        return np.empty(0, dtype=np.intp)
    if chosen.ndim != 1 or chosen.dtype.kind not in "iu":
        raise InputError("a cover is a flat list of whole column indices")
    if not (chosen[1:] > chosen[:-1]).all():
        chosen = np.sort(chosen)
    for column in (chosen[0], chosen[-1]):
        if not 0 <= column < instance.n_columns:
            raise InputError(f"column index {column} is outside 0 to {instance.n_columns - 1}")
    repeats = chosen[1:] == chosen[:-1]
    return (np.unique(chosen) if repeats.any() else chosen).astype(np.intp)


def name_rows(instance: Instance, rows: NDArray[np.intp], most: int = 10) -> str:
    """Word some rows for a message: ``row 2``, ``rows 'a', 'b' and 5 more``."""
    names = ", ".join(repr(outward_name(instance.row_labels, row)) for row in rows[:most])
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return f"{'row' if len(rows) == 1 else 'rows'} {names}{more}"
