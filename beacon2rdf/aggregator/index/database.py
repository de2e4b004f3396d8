"""Opening the index, and noticing that someone has put another file in its place.

SQLite applies whatever write-ahead log lies beside a file, even one that belongs to the file's predecessor. So a
harvest empties the log when it can, and each write leaves a token: a log is the file's own only if it knows the file's
last one.
"""

import os
import sqlite3
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ...model.errors import AccessError
from .schema import explained, format_of

_MAPPED_BYTES = 1 << 36
_SECONDS_BETWEEN_LOOKS = 0.25

FileState = tuple[tuple[int, int], int, int]
"""Which file it is, its size, and when it was written."""


def state_of(path: Path) -> FileState | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return (status.st_dev, status.st_ino), status.st_size, status.st_mtime_ns


def connect(path: Path, writable: bool) -> sqlite3.Connection:
    if not writable and not path.is_file():
        raise AccessError("there is no link index here; create one with 'beacon2rdf harvest'", file=str(path))
    with explained(path):
        if _has_foreign_log(path):
            log = f"{Path(os.path.realpath(path)).name}-wal"
            cure = f"stop all that uses the index, and delete {log} and the -shm file"
            raise AccessError(f"the log beside it belongs to an index that was replaced; {cure}", file=str(path))
        return _open(path, "mode=rwc" if writable else "mode=ro")


def note_write(db: sqlite3.Connection) -> None:
    db.execute("INSERT INTO writes (token) VALUES (randomblob(16))")


def empty_log(db: sqlite3.Connection, patience: float) -> bool:
    """Move all changes into the file itself. Return False if a reader still needs the old state after these seconds."""
    (usual,) = db.execute("PRAGMA busy_timeout").fetchone()
    db.execute(f"PRAGMA busy_timeout = {int(patience * 1000)}")
    try:
        return not db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
    finally:
        db.execute(f"PRAGMA busy_timeout = {usual}")


def forget_writes(db: sqlite3.Connection) -> None:
    """Drop all tokens but the last. This is for the first write to an empty log, which no older file fits."""
    db.execute("DELETE FROM writes WHERE number < (SELECT max(number) FROM writes)")


def _open(path: Path, parameters: str) -> sqlite3.Connection:
    uri = f"{path.absolute().as_uri()}?{parameters}"
    return sqlite3.connect(uri, uri=True, isolation_level=None, timeout=60, check_same_thread=False)


def _has_log(path: Path) -> bool:
    state = state_of(Path(f"{os.path.realpath(path)}-wal"))
    return state is not None and state[1] > 0


def _has_foreign_log(path: Path) -> bool:
    if not _has_log(path) or not path.is_file():
        return False
    # A harvest may move on between the two reads of one test, so only failing twice counts.
    return not any(_log_fits(path) for _ in range(2))


def _log_fits(path: Path) -> bool:
    """Whether the log knows the last write that the file itself has."""
    try:
        with closing(_open(path, "immutable=1")) as without_log:
            last = without_log.execute("SELECT token FROM writes ORDER BY number DESC LIMIT 1").fetchone()
    except sqlite3.Error:
        # It is of format 1, or the log is just being moved into it.
        return True
    try:
        with closing(_open(path, "mode=ro")) as with_log:
            return last is None or last in with_log.execute("SELECT token FROM writes").fetchall()
    except sqlite3.DatabaseError as error:
        if isinstance(error, sqlite3.OperationalError) and "no such table" not in str(error):
            raise
        return False


class IndexReader:
    """A read-only connection to whichever file has the index's name."""

    def __init__(self, path: Path, is_mapped: bool = True) -> None:
        """Mapping the file makes single look-ups faster, but all that is read then counts as the process's memory."""
        self.path = path
        self._mapped_bytes = _MAPPED_BYTES if is_mapped else 0
        self.version: tuple[int, int] = 0, 0
        """Changes whenever the content may have."""
        self._db: sqlite3.Connection | None = None
        self._state: FileState | None = None
        self._openings = 0
        self._turn = threading.Lock()
        self._watcher: threading.Thread | None = None

    def close(self) -> None:
        with self._turn:
            self._disconnect()

    @contextmanager
    def snapshot(self) -> Iterator[sqlite3.Connection]:
        """Hold one state of the index, whatever a harvest commits meanwhile."""
        with self._turn, explained(self.path):
            self._drop_if_replaced()
            try:
                with self._db or self._connect() as db:
                    db.execute("BEGIN")
                    self.version = self._openings, db.execute("PRAGMA data_version").fetchone()[0]
                    yield db
            except BaseException:
                self._disconnect()
                raise

    def _connect(self) -> sqlite3.Connection:
        self._state, self._openings = state_of(self.path), self._openings + 1
        self._db = connect(self.path, writable=False)
        format_of(self._db, self.path)
        self._db.execute(f"PRAGMA mmap_size = {self._mapped_bytes}")
        if not (self._watcher and self._watcher.is_alive()):
            self._watcher = threading.Thread(target=_watch, args=[weakref.ref(self)], daemon=True)
            self._watcher.start()
        return self._db

    def _disconnect(self) -> None:
        if db := self._db:
            self._db = None
            with suppress(sqlite3.Error):
                db.close()

    def _drop_if_replaced(self) -> None:
        if not self._db:
            return
        state = state_of(self.path)
        if state == self._state:
            return
        is_same_file = state and self._state and state[0] == self._state[0]
        # While there is a log, it is the harvest that writes to the file.
        if not (is_same_file and _has_log(self.path)):
            self._disconnect()

    def let_go_if_replaced(self) -> None:
        with self._turn:
            self._drop_if_replaced()


def _watch(reference: "weakref.ref[IndexReader]") -> None:
    """Have an idle reader let go of a replaced file. It would keep the old -shm file alive, which fits no other."""
    while reader := reference():
        reader.let_go_if_replaced()
        del reader
        time.sleep(_SECONDS_BETWEEN_LOOKS)
