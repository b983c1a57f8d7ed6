"""The one writer of a store. Each change is a transaction, so any moment is safe to die in."""

import contextlib
import json
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from scp.errors import InputError
from scp.harness import provenance
from scp.harness.direction import LESS_IS_BETTER
from scp.harness.execution.messages import Outcome
from scp.harness.plan import Plan, PlannedRun, storable
from scp.harness.records import Campaign, InstanceRecord
from scp.harness.store.changes import Changes, MixedResultsError, find_changes, stored_parameters
from scp.harness.store.database import FILE_NAME, connect_writer, explained
from scp.harness.store.reading import read_campaign
from scp.harness.store.schema import SCHEMA, is_blank, migrate
from scp.instance.goals import COVER_ALL
from scp.support.locking import has_locks, sole_user

# Every commit survives the death of the process. Waiting for the disk as well, against a power
# cut, costs milliseconds; so quick runs share that wait.
SYNC_SECONDS = 0.5
LONGEST_REASON = 2000


@contextlib.contextmanager
def open_store(folder: Path) -> Iterator["Store"]:
    """Open or create a folder's store, and keep other campaigns out meanwhile."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; a campaign needs a folder")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / FILE_NAME
    use_locks = has_locks(path)
    taken = f"another campaign is running in {folder}; wait for it, or choose another --out"
    with (
        sole_user(folder, use_locks, taken),
        explained(path, "write"),
        contextlib.closing(connect_writer(path, use_locks)) as connection,
    ):
        if is_blank(connection):
            connection.executescript(f"BEGIN; {SCHEMA} INSERT INTO campaign VALUES ('', 0); COMMIT")
        try:
            yield Store(connection, folder)
        finally:
            # At rest the store is one file, which can be copied, and read where none may write.
            with contextlib.suppress(sqlite3.Error):
                connection.execute("PRAGMA busy_timeout = 500")
                connection.execute("PRAGMA journal_mode = DELETE")


class Store:
    def __init__(self, connection: sqlite3.Connection, folder: Path) -> None:
        self.folder = folder
        self._connection = connection
        self._invocation: int | None = None
        self._synced = -SYNC_SECONDS

    def campaign(self) -> Campaign:
        return read_campaign(self._connection)

    def adopt(self, plan: Plan, redo_changed: bool) -> None:
        """Enter a plan's instances, solvers and pending runs, unless they clash with results."""
        changes = find_changes(self.campaign(), plan)
        if changes.descriptions and not redo_changed:
            raise MixedResultsError(self.folder, changes)
        migrate(self._connection)
        with self._connection:
            self._discard(changes)
            self._connection.execute(
                "UPDATE campaign SET title = ?, shuffled = ?", (plan.title, plan.shuffle)
            )
            for instance in plan.instances:
                row = asdict(instance.record)
                del row["exact"], row["exact_solves"], row["published_bound"]
                self._enter("instances", "name", row)
            for record in (solver.record for solver in plan.solvers):
                row = asdict(record) | {"parameters": stored_parameters(record)}
                self._enter("solvers", "label", row)
            self._connection.executemany(
                "INSERT OR IGNORE INTO runs (instance, solver, seed, status)"
                " VALUES (?, ?, ?, 'pending')",
                (run.key for run in plan.runs() if not run.exact),
            )
            self._connection.execute(
                "DELETE FROM solvers WHERE label NOT IN (SELECT solver FROM runs)"
            )
            self._connection.execute(
                "DELETE FROM instances WHERE name NOT IN (SELECT instance FROM runs)"
            )
            self._connection.execute(
                "DELETE FROM exact WHERE fingerprint NOT IN (SELECT fingerprint FROM instances)"
            )

    def note_invocation(self, command: Sequence[str], jobs: int) -> None:
        with self._connection:
            row = {
                "command": json.dumps(list(command)),
                "started": datetime.now(UTC).isoformat(timespec="seconds"),
                "jobs": jobs,
                "environment": self._environment(provenance.machine(), provenance.versions()),
            }
            self._invocation = self._put("invocations", row)

    def commit(self, run: PlannedRun, outcome: Outcome) -> None:
        if must_sync := time.monotonic() - self._synced >= SYNC_SECONDS:
            self._synced = time.monotonic()
        self._connection.execute(f"PRAGMA synchronous = {'FULL' if must_sync else 'NORMAL'}")
        with self._connection:
            row = _result_columns(outcome) | {
                "invocation": self._invocation,
                "threads": run.solver.record.threads,
            }
            if outcome.machine:
                row["environment"] = self._environment(outcome.machine, outcome.versions)
            if run.exact:
                self._put_exact(run, row)
            else:
                instance, solver, seed = run.key
                self._put("runs", row | {"instance": instance, "solver": solver, "seed": seed})

    def best_covers(self, instance: InstanceRecord) -> list[list[int]]:
        """The distinct covers whose stored scores are the best, give or take their rounding."""
        found = f"cover, {'cost' if instance.direction == LESS_IS_BETTER else '-covered'} AS loss"
        rows = self._connection.execute(
            f"WITH found AS (SELECT {found} FROM runs WHERE instance = ? AND cover IS NOT NULL"
            f" UNION ALL SELECT {found} FROM exact WHERE fingerprint = ? AND cover IS NOT NULL)"
            " SELECT DISTINCT cover FROM found"
            " WHERE loss <= (SELECT min(loss) + abs(min(loss)) * 1e-15 FROM found) ORDER BY cover",
            (instance.name, instance.fingerprint),
        )
        return [json.loads(row["cover"]) for row in rows]

    def _discard(self, changes: Changes) -> None:
        self._connection.execute("DELETE FROM runs WHERE status = 'pending'")
        for name in changes.stale_instances:
            self._connection.execute("DELETE FROM runs WHERE instance = ?", (name,))
        for label in changes.stale_solvers:
            self._connection.execute("DELETE FROM runs WHERE solver = ?", (label,))
        for key in changes.stale_exact:
            self._connection.execute("DELETE FROM exact WHERE fingerprint = ? AND solver = ?", key)

    def _put_exact(self, run: PlannedRun, row: Mapping[str, Any]) -> None:
        solver = run.solver.record
        key = {"fingerprint": run.instance.record.fingerprint, "solver": solver.label}
        earlier = self._connection.execute(
            "SELECT 1 FROM exact"
            " WHERE fingerprint = :fingerprint AND solver = :solver AND status != 'failed'",
            key,
        ).fetchone()
        if not (row["failure"] and earlier):
            facts = {"version": solver.version, "trusted_bounds": solver.trusted_bounds}
            self._put("exact", {**row, **key, **facts, "time_limit": run.time_limit})

    def _enter(self, table: str, key: str, row: Mapping[str, Any]) -> None:
        """Add or update a row, which keeps the place where it was first named."""
        (position,) = self._connection.execute(
            f"SELECT coalesce((SELECT position FROM {table} WHERE {key} = ?),"
            f" (SELECT max(rowid) FROM {table}) + 1, 1)",
            (row[key],),
        ).fetchone()
        self._put(table, {**row, "position": position})

    def _environment(self, machine: Mapping[str, str], versions: Mapping[str, str]) -> int | None:
        row = {"machine": json.dumps(machine), "versions": json.dumps(versions)}
        known = self._connection.execute(
            "SELECT id FROM environments WHERE machine = :machine AND versions = :versions", row
        ).fetchone()
        return known["id"] if known else self._put("environments", row)

    def _put(self, table: str, row: Mapping[str, Any]) -> int | None:
        columns, marks = ", ".join(row), ", ".join("?" * len(row))
        statement = f"INSERT OR REPLACE INTO {table} ({columns}) VALUES ({marks})"
        return self._connection.execute(statement, tuple(row.values())).lastrowid


def _result_columns(outcome: Outcome) -> dict[str, Any]:
    if (result := outcome.result) is None:
        return {"status": "failed", "failure": storable(str(outcome.failure))[:LONGEST_REASON]}
    return {
        "status": result.status,
        "failure": None,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        # The values are no part of a plain instance's identity, so they could change unseen.
        "covered": None if result.goal == COVER_ALL.name else result.covered,
        "upper_bound": result.upper_bound,
        "time_to_best": result.time_to_best,
        "total_time": result.total_time,
        "self_timed": result.self_timed,
        "notes": json.dumps(result.notes),
        "counters": json.dumps(result.counters),
        "trace": json.dumps(result.trace),
        "cover": None if result.cover is None else json.dumps(result.cover, separators=(",", ":")),
    }
