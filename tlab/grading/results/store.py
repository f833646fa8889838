"""The results file: an SQLite database with one row for each student and case.

Each row is written as soon as its case is done, so a kill loses at most the cases that were
running. The file is locked for as long as it is open, so two graders cannot mix their results.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import astuple, dataclass
from pathlib import Path

from tvm.base.errors import CommandError

SCHEMA_VERSION = 1
_APPLICATION_ID = 0x544C4142  # "TLAB"; it tells our file from any other database
_SCHEMA = f"""
    BEGIN;
    CREATE TABLE results (
        student TEXT NOT NULL,
        case_name TEXT NOT NULL,
        attempt_key TEXT NOT NULL,
        evidence_key TEXT NOT NULL,
        is_repeatable INTEGER NOT NULL,
        evidence BLOB NOT NULL,
        attempt BLOB NOT NULL,
        PRIMARY KEY (student, case_name)
    );
    PRAGMA application_id = {_APPLICATION_ID};
    PRAGMA user_version = {SCHEMA_VERSION};
    COMMIT;
"""
_DELETE_IT = "delete it, and grade again: that loses only time, since no decision is kept there"


@dataclass(frozen=True)
class Row:
    """What is kept for one student and case. The two records are packed."""

    attempt_key: str
    evidence_key: str
    is_repeatable: bool  # False after a time limit, or a fault of the computer
    evidence: bytes
    attempt: bytes


class ResultsStore:
    """An open results file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.failure: CommandError | None = None  # why results are no longer being written
        with self._clear_errors():
            self._database = sqlite3.connect(path.absolute(), timeout=0, isolation_level=None)
            try:
                self._prepare()
            except BaseException:
                self._database.close()
                raise

    def _prepare(self) -> None:
        execute = self._database.execute
        execute("PRAGMA locking_mode = EXCLUSIVE")  # the lock is then kept until the file is closed
        execute("BEGIN EXCLUSIVE")
        is_new = not self._value("SELECT count(*) FROM sqlite_master")
        if not is_new:
            self._check()
        execute("COMMIT")
        # With a write-ahead log, a commit survives a kill without waiting for the disk.
        execute("PRAGMA journal_mode = WAL")
        execute("PRAGMA synchronous = NORMAL")
        if is_new:
            self._database.executescript(_SCHEMA)

    def _check(self) -> None:
        if self._value("PRAGMA application_id") != _APPLICATION_ID:
            raise CommandError(f"{self._path} is not a results file", "give --results another name")
        version = self._value("PRAGMA user_version")
        if version != SCHEMA_VERSION:
            message = f"{self._path} was written by a newer version of tlab (schema {version})"
            raise CommandError(message, f"upgrade tlab; or {_DELETE_IT}")
        if self._value("PRAGMA quick_check(1)") != "ok":
            raise CommandError(f"the results file {self._path} is damaged", _DELETE_IT)

    def _value(self, query: str) -> object:
        return self._database.execute(query).fetchone()[0]

    def close(self) -> None:
        """Unlock the file. If the disk is full, the log stays beside it and is read next time."""
        with suppress(sqlite3.Error):
            self._database.close()

    def row(self, student: str, case: str) -> Row | None:
        """What is kept for a student and a case."""
        query = """SELECT attempt_key, evidence_key, is_repeatable, evidence, attempt
                   FROM results WHERE student = ? AND case_name = ?"""
        with self._clear_errors():
            found = self._database.execute(query, (student, case)).fetchone()
        return Row(*found) if found else None

    def save(self, student: str, case: str, row: Row) -> None:
        """Keep a result. A failure, such as a full disk, is noted and does not stop the grading."""
        if self.failure:
            return
        try:
            values = student, case, *astuple(row)
            self._database.execute("REPLACE INTO results VALUES (?, ?, ?, ?, ?, ?, ?)", values)
        except (sqlite3.Error, OverflowError) as error:
            message = f"cannot write {self._path}: {error}"
            self.failure = CommandError(message, "the marks are right, but some runs were not kept")

    @contextmanager
    def _clear_errors(self) -> Iterator[None]:
        """Turn the library's errors into ones that say what to do."""
        try:
            yield
        except (sqlite3.Error, UnicodeError) as error:
            name = getattr(error, "sqlite_errorname", "")
            if name.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
                message = f"another grader or review is using {self._path}"
                raise CommandError(message, "wait for it to end, or stop it") from None
            if name.startswith(
                ("SQLITE_CANTOPEN", "SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY")
            ):
                raise CommandError(f"cannot write {self._path}: {error}") from None
            message = f"{self._path} is damaged, or is not a results file: {error}"
            raise CommandError(message, f"if it is one, {_DELETE_IT}") from None
