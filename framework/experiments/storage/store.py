"""The SQLite file that holds studies and their runs."""

import contextlib
import json
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from antloom.errors import InputError
from antloom.experiments.storage.design import Design
from antloom.text.files import fault

FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"antl")
_SECONDS_TO_WAIT_FOR_A_LOCK = 60

_TABLES = (
    """CREATE TABLE studies (
        id INTEGER PRIMARY KEY,  -- the highest is the latest
        design TEXT NOT NULL UNIQUE)""",
    """CREATE TABLE setups (
        key TEXT PRIMARY KEY,  -- a digest of the rest, and of the plugins' code
        recipe TEXT NOT NULL,
        threads INTEGER NOT NULL,
        versions TEXT NOT NULL)""",
    """CREATE TABLE instances (
        checksum TEXT PRIMARY KEY,
        map TEXT NOT NULL)""",
    """CREATE TABLE runs (
        setup TEXT NOT NULL REFERENCES setups,
        instance TEXT NOT NULL REFERENCES instances,
        seed INTEGER NOT NULL,
        error TEXT,  -- NULL unless the run failed
        cost REAL,
        feasible INTEGER NOT NULL,
        seconds REAL,
        iterations INTEGER,
        stopped_by TEXT,
        routes TEXT NOT NULL,
        history TEXT NOT NULL,
        step_seconds TEXT NOT NULL,
        finished TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
        PRIMARY KEY (setup, instance, seed))""",
)


class RunKey(NamedTuple):
    setup: str
    instance: str
    seed: int


class Outcome(NamedTuple):
    """How a run ended. The last five fields are JSON.

    `plan` has what routes alone do not tell, where it matters: each one's vehicle in "vehicles",
    the duration of the "longest", and how many customers without a prize are "unserved".
    It also has the cost by "terms" and, in a sweep, their "amounts" at a price of 1.
    `parts` has the result's "skipped" and "caveats".
    """

    error: str | None = None
    cost: float | None = None
    feasible: bool = False
    seconds: float | None = None
    iterations: int | None = None
    stopped_by: str | None = None
    routes: str = "[]"
    history: str = "[]"
    step_seconds: str = "{}"
    plan: str = "{}"
    parts: str = "{}"


class Setup(NamedTuple):
    """All that decides a run, but for the instance and the seed."""

    recipe: dict[str, Any]
    threads: int
    versions: dict[str, str]


_OUTCOME = ", ".join(Outcome._fields)
# Each release names the columns that it uses, so it still reads and writes a store with later ones.
_LATER_COLUMNS = ("plan", "parts")


class Store:
    """Every change is committed at once. Without a path, the store is in memory."""

    def __init__(self, path: Path | None, *, create: bool) -> None:
        self._name = str(path or "the store")
        if path is not None and not (create or path.exists()):
            raise fault(path, None, "there is no such store. Check the name and the folder.")
        with self._explained():
            target = path.absolute() if path else ":memory:"
            self._database = sqlite3.connect(target, timeout=_SECONDS_TO_WAIT_FOR_A_LOCK)
        try:
            self._open(create)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._database.close()

    def add_design(self, design: Design) -> None:
        self._write("INSERT OR REPLACE INTO studies (design) VALUES (?)", design.model_dump_json())

    def add_setup(self, key: str, setup: Setup) -> None:
        row = (key, json.dumps(setup.recipe), setup.threads, json.dumps(setup.versions))
        self._write("INSERT OR IGNORE INTO setups VALUES (?, ?, ?, ?)", *row)

    def add_map(self, checksum: str, drawing: dict[str, Any]) -> None:
        self._write("INSERT OR IGNORE INTO instances VALUES (?, ?)", checksum, json.dumps(drawing))

    def add_run(self, key: RunKey, outcome: Outcome) -> None:
        if self._missing_columns():
            with self._explained(), self._database as database:
                database.execute("BEGIN IMMEDIATE")
                for name in self._missing_columns():  # another process may have been first
                    database.execute(f"ALTER TABLE runs ADD {name} TEXT NOT NULL DEFAULT '{{}}'")
        columns, row = f"setup, instance, seed, {_OUTCOME}", (*key, *outcome)
        marks = ", ".join("?" * len(row))
        self._write(f"INSERT OR REPLACE INTO runs ({columns}) VALUES ({marks})", *row)

    def designs(self) -> list[Design]:
        """The latest first."""
        rows = self._read("SELECT design FROM studies ORDER BY id DESC")
        with self._explained():
            return [Design.model_validate_json(design) for (design,) in rows]

    def setup(self, key: str) -> Setup:
        with self._explained():
            [row] = self._read("SELECT recipe, threads, versions FROM setups WHERE key = ?", key)
            return Setup(json.loads(row[0]), row[1], json.loads(row[2]))

    def map(self, checksum: str) -> str | None:
        """What it takes to draw an instance, as JSON."""
        rows = self._read("SELECT map FROM instances WHERE checksum = ?", checksum)
        return rows[0][0] if rows else None

    def outcomes(self, setup: str) -> dict[RunKey, Outcome]:
        missing = self._missing_columns()
        columns = ", ".join("'{}'" if name in missing else name for name in Outcome._fields)
        rows = self._read(f"SELECT instance, seed, {columns} FROM runs WHERE setup = ?", setup)
        return {RunKey(setup, *row[:2]): Outcome(*row[2:]) for row in rows}

    def count_runs(self) -> int:
        return int(self._read("SELECT count(*) FROM runs")[0][0])

    def _missing_columns(self) -> list[str]:
        present = {column[1] for column in self._read("PRAGMA table_info(runs)")}
        return [name for name in _LATER_COLUMNS if name not in present]

    def _open(self, create: bool) -> None:
        with self._explained(), self._database as database:
            # Of two processes that start together, only one may make the tables.
            database.execute("BEGIN IMMEDIATE" if create else "BEGIN")
            if create and not self._read("SELECT 1 FROM sqlite_master"):
                database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
                for table in _TABLES:
                    database.execute(table)
        if self._read("PRAGMA application_id") != [(_APPLICATION_ID,)]:
            raise fault(self._name, None, "this is not a store of antloom's. Name another file.")
        [(version,)] = self._read("PRAGMA user_version")
        if version != FORMAT_VERSION:
            found = f"the store has format {version}, but this antloom reads {FORMAT_VERSION}"
            raise fault(self._name, None, f"{found}. Upgrade antloom.")

    def _read(self, query: str, *values: Any) -> list[Any]:
        with self._explained():
            return self._database.execute(query, values).fetchall()

    def _write(self, statement: str, *values: Any) -> None:
        with self._explained(), self._database:
            self._database.execute(statement, values)

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (sqlite3.Error, ValueError) as error:
            reason = str(error).splitlines()[0]
            raise fault(self._name, None, f"the store cannot be used: {reason}.") from None
