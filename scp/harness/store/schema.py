"""The store's tables, their version, and the migration from each earlier version."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

FORMAT_VERSION = 3
APPLICATION_ID = int.from_bytes(b"SCPB")

_RESULT_COLUMNS = """
    status TEXT NOT NULL,
    cost REAL,
    lower_bound REAL,
    time_to_best REAL,
    total_time REAL,
    self_timed INTEGER NOT NULL DEFAULT 0,
    failure TEXT,
    invocation INTEGER REFERENCES invocations,
    environment INTEGER REFERENCES environments,
    trace TEXT NOT NULL DEFAULT '[]',
    cover TEXT,
    threads INTEGER NOT NULL DEFAULT 1,
    notes TEXT NOT NULL DEFAULT '[]',
    counters TEXT NOT NULL DEFAULT '{}'"""

_EXACT_TABLE = f"""
CREATE TABLE exact (
    fingerprint TEXT NOT NULL,
    solver TEXT NOT NULL,
    trusted_bounds INTEGER NOT NULL,
    version TEXT NOT NULL,
    time_limit REAL NOT NULL,{_RESULT_COLUMNS},
    PRIMARY KEY (fingerprint, solver)
);"""

# What version 3 added. Until then the one goal was to cover all.
_GOAL_COLUMNS = """
ALTER TABLE instances ADD COLUMN goal TEXT NOT NULL DEFAULT 'cover_all';
ALTER TABLE instances ADD COLUMN goal_text TEXT NOT NULL DEFAULT '';
ALTER TABLE instances ADD COLUMN ideal REAL NOT NULL DEFAULT 0;
ALTER TABLE runs ADD COLUMN covered REAL;
ALTER TABLE runs ADD COLUMN upper_bound REAL;
ALTER TABLE exact ADD COLUMN covered REAL;
ALTER TABLE exact ADD COLUMN upper_bound REAL;
"""

SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE campaign (title TEXT NOT NULL, shuffled INTEGER NOT NULL);
CREATE TABLE invocations (
    id INTEGER PRIMARY KEY,
    command TEXT NOT NULL,
    started TEXT NOT NULL,
    jobs INTEGER NOT NULL,
    environment INTEGER NOT NULL REFERENCES environments
);
CREATE TABLE environments (
    id INTEGER PRIMARY KEY,
    machine TEXT NOT NULL,
    versions TEXT NOT NULL,
    UNIQUE (machine, versions)
);
CREATE TABLE instances (
    name TEXT PRIMARY KEY,
    position INTEGER NOT NULL,
    fingerprint TEXT NOT NULL,
    n_rows INTEGER NOT NULL,
    n_columns INTEGER NOT NULL,
    n_entries INTEGER NOT NULL,
    unit_costs INTEGER NOT NULL,
    catalogue_name TEXT,
    published_value REAL,
    published_kind TEXT
);
CREATE TABLE solvers (
    label TEXT PRIMARY KEY,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    parameters TEXT NOT NULL,
    version TEXT NOT NULL,
    time_limit REAL,
    threads INTEGER NOT NULL DEFAULT 1,
    trusted_bounds INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE runs (
    instance TEXT NOT NULL REFERENCES instances,
    solver TEXT NOT NULL REFERENCES solvers,
    seed INTEGER NOT NULL,{_RESULT_COLUMNS},
    PRIMARY KEY (instance, solver, seed)
);
{_EXACT_TABLE}
{_GOAL_COLUMNS}
"""

_EXACT_COLUMNS_1 = """fingerprint, version, time_limit, status, cost, lower_bound, time_to_best,
    total_time, self_timed, failure, invocation, environment, trace, cover"""

# By the version that each starts from. Version 1 had one thread, and HiGHS as its one exact solver.
_MIGRATIONS = {
    1: f"""
ALTER TABLE solvers ADD COLUMN threads INTEGER NOT NULL DEFAULT 1;
ALTER TABLE solvers ADD COLUMN trusted_bounds INTEGER NOT NULL DEFAULT 0;
UPDATE solvers SET trusted_bounds = 1 WHERE name IN (
    'auto', 'weighting', 'greedy', 'grasp', 'grasp-dual', 'grasp-random2', 'grasp-random3',
    'highs', 'pulp-highs', 'pulp-cbc'
);
ALTER TABLE runs ADD COLUMN threads INTEGER NOT NULL DEFAULT 1;
ALTER TABLE runs ADD COLUMN notes TEXT NOT NULL DEFAULT '[]';
ALTER TABLE runs ADD COLUMN counters TEXT NOT NULL DEFAULT '{{}}';
ALTER TABLE exact RENAME TO exact_1;
{_EXACT_TABLE}
INSERT INTO exact (solver, trusted_bounds, {_EXACT_COLUMNS_1})
    SELECT 'highs', 1, {_EXACT_COLUMNS_1} FROM exact_1;
DROP TABLE exact_1;
""",
    2: _GOAL_COLUMNS,
}


def is_blank(connection: sqlite3.Connection) -> bool:
    return connection.execute("SELECT 1 FROM sqlite_master").fetchone() is None


def format_version(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]


def migrate(connection: sqlite3.Connection) -> None:
    """Bring a store up to the current version. Each step is done whole or not at all."""
    for version in range(max(1, format_version(connection)), FORMAT_VERSION):
        with connection:
            connection.executescript(
                f"BEGIN; {_MIGRATIONS[version]} PRAGMA user_version = {version + 1};"
            )


@contextmanager
def in_current_format(connection: sqlite3.Connection) -> Iterator[sqlite3.Connection]:
    """The store itself, or a migrated temporary copy. Reading never changes a user's file."""
    if format_version(connection) == FORMAT_VERSION:
        yield connection
        return
    with closing(sqlite3.connect("")) as copy:
        connection.backup(copy)
        copy.row_factory = sqlite3.Row
        migrate(copy)
        yield copy
