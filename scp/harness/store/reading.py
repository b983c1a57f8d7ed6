"""Read a store, also while a campaign writes to it."""

import json
import math
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from scp.errors import InputError
from scp.harness.records import (
    Campaign,
    ExactRecord,
    InstanceRecord,
    Invocation,
    RunRecord,
    SolverRecord,
)
from scp.harness.store.database import FILE_NAME, explained, reader
from scp.harness.store.schema import in_current_format, is_blank
from scp.library.catalogue import proved_bound


def load_campaign(folder: Path | str) -> Campaign:
    """Read everything in a campaign's folder but the covers, also while the campaign runs.

    Args:
        folder: The folder that ``scp.benchmark`` or ``scpbench run`` wrote.

    Returns:
        The campaign as it stands, as the other functions of ``scp.report`` take it.

    Raises:
        InputError: The folder holds no campaign, or one from a newer scpbench.

    Example:
        ```python
        campaign = scp.report.load("results/default")
        print(campaign)
        ```
    """
    with _snapshot(Path(folder)) as connection:
        return read_campaign(connection)


def load_cover(folder: Path | str, instance: str, solver: str, seed: int) -> tuple[int, ...]:
    """Read one run's cover from a campaign's store.

    Args:
        folder: The campaign's folder.
        instance: The instance's name, as the tables give it.
        solver: The solver's label, as the tables give it.
        seed: The run's seed.

    Returns:
        The chosen columns, from 0, in the instance's own order even if the run was shuffled.

    Raises:
        InputError: The folder holds no store, or that run has no cover.

    Example:
        ```python
        cover = load_cover("results/paper", "scp41", "grasp", seed=3)
        ```
    """
    with _snapshot(Path(folder)) as connection:
        row = connection.execute(
            "SELECT cover FROM runs WHERE instance = ? AND solver = ? AND seed = ?",
            (instance, solver, int(seed)),
        ).fetchone()
    if row is None or row["cover"] is None:
        raise InputError(f"{folder} has no cover of {instance!r} by {solver!r} with seed {seed}")
    return tuple(json.loads(row["cover"]))


def read_campaign(connection: sqlite3.Connection) -> Campaign:
    with in_current_format(connection) as current:
        return _campaign(current)


def _campaign(connection: sqlite3.Connection) -> Campaign:
    title, shuffled = connection.execute("SELECT title, shuffled FROM campaign").fetchone()
    (pending,) = connection.execute("SELECT count(*) FROM runs WHERE status = 'pending'").fetchone()
    solvers = _solvers(connection)
    limits = {solver.time_limit for solver in solvers}
    return Campaign(
        title=title,
        instances=_instances(connection),
        solvers=solvers,
        runs=_runs(connection),
        pending=pending,
        time_limit=limits.pop() if len(limits) == 1 else None,
        shuffled=bool(shuffled),
        invocations=_invocations(connection),
        machines=_used(connection, "machine"),
        versions=_used(connection, "versions"),
    )


@contextmanager
def _snapshot(folder: Path) -> Iterator[sqlite3.Connection]:
    path = folder / FILE_NAME
    if not path.is_file():
        raise InputError(f"{folder} holds no campaign: it has no {FILE_NAME}")
    with explained(path, "read"), reader(path) as connection:
        connection.execute("PRAGMA query_only = ON")
        connection.execute("BEGIN")
        if is_blank(connection):
            raise InputError(f"{folder} holds no campaign yet")
        yield connection


def _used(connection: sqlite3.Connection, column: str) -> tuple[dict[str, str], ...]:
    """The distinct machines or versions behind the stored results, the earliest first."""
    rows = connection.execute(
        f"SELECT {column} FROM environments WHERE id IN"
        " (SELECT environment FROM runs UNION SELECT environment FROM exact)"
        f" GROUP BY {column} ORDER BY min(id)"
    )
    return tuple(json.loads(text) for (text,) in rows)


def _instances(connection: sqlite3.Connection) -> tuple[InstanceRecord, ...]:
    exact: dict[str, list[ExactRecord]] = defaultdict(list)
    for row in connection.execute(
        "SELECT status, cost, lower_bound, coalesce(total_time, 0), time_limit, version, failure,"
        " solver, threads, trusted_bounds, counters, fingerprint, goal, covered, upper_bound"
        " FROM exact JOIN (SELECT DISTINCT fingerprint, goal FROM instances) USING (fingerprint)"
        " ORDER BY solver"
    ):
        fields: list[Any] = [*row[:9], bool(row["trusted_bounds"]), json.loads(row["counters"])]
        exact[row["fingerprint"]].append(ExactRecord(*fields, **_goal_fields(row)))
    return tuple(
        InstanceRecord(
            row["name"],
            row["fingerprint"],
            row["n_rows"],
            row["n_columns"],
            row["n_entries"],
            bool(row["unit_costs"]),
            row["catalogue_name"],
            row["published_value"],
            row["published_kind"],
            max(exact[row["fingerprint"]], key=_strength, default=None),
            tuple(exact[row["fingerprint"]]),
            row["goal_text"],
            row["ideal"],
            row["catalogue_name"] and proved_bound(row["catalogue_name"], row["fingerprint"]),
            goal=row["goal"],
        )
        for row in connection.execute("SELECT * FROM instances ORDER BY position")
    )


def _goal_fields(row: sqlite3.Row) -> dict[str, Any]:
    return {key: row[key] for key in ("goal", "covered", "upper_bound")}


def _strength(solve: ExactRecord) -> tuple[bool, bool, bool, float]:
    ended = solve.status != "failed"
    tightness = -math.inf if solve.bound is None else solve.direction.sign * solve.bound
    return ended, solve.trusted_bounds, solve.status == "optimal", tightness


def _solvers(connection: sqlite3.Connection) -> tuple[SolverRecord, ...]:
    return tuple(
        SolverRecord(
            row["label"],
            row["name"],
            parameters(row["parameters"]),
            row["version"],
            row["time_limit"],
            row["threads"],
            bool(row["trusted_bounds"]),
        )
        for row in connection.execute("SELECT * FROM solvers ORDER BY position")
    )


def parameters(text: str) -> dict[str, object]:
    """A solver's parameters from their stored form."""
    values = json.loads(text).items()
    return {key: tuple(value) if isinstance(value, list) else value for key, value in values}


def _runs(connection: sqlite3.Connection) -> tuple[RunRecord, ...]:
    rows = connection.execute(
        "SELECT instance, solver, seed, status, cost, lower_bound, time_to_best, total_time,"
        " trace, self_timed, failure, runs.threads, notes, counters, goal, covered, upper_bound"
        " FROM runs"
        " JOIN instances ON instances.name = instance JOIN solvers ON label = solver"
        " WHERE status != 'pending' ORDER BY instances.position, solvers.position, seed"
    )
    return tuple(
        RunRecord(
            *row[:8],
            trace=tuple(map(tuple, json.loads(row["trace"]))),  # type: ignore[misc]
            self_timed=bool(row["self_timed"]),
            failure=row["failure"],
            threads=row["threads"],
            notes=tuple(json.loads(row["notes"])),
            counters=json.loads(row["counters"]),
            **_goal_fields(row),
        )
        for row in rows
    )


def _invocations(connection: sqlite3.Connection) -> tuple[Invocation, ...]:
    rows = connection.execute(
        "SELECT command, started, jobs, versions, machine FROM invocations"
        " JOIN environments ON environments.id = environment ORDER BY invocations.id"
    )
    return tuple(
        Invocation(
            tuple(json.loads(command)), started, jobs, json.loads(packages), json.loads(host)
        )
        for command, started, jobs, packages, host in rows
    )
