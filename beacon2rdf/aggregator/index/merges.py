"""The redirects that the index was harvested with, so that a look-up can answer for an old identifier."""

import sqlite3

from ...model.redirects import NO_SUCCESSOR, Redirects


def stored_digest(db: sqlite3.Connection) -> str | None:
    """Return the digest of the redirect files that the index has, or None. Formats 1 and 2 have none."""
    has_table = db.execute("SELECT 1 FROM sqlite_master WHERE name = 'redirect_files'").fetchone()
    row = has_table and db.execute("SELECT digest FROM redirect_files").fetchone()
    return row[0] if row else None


def store_redirects(db: sqlite3.Connection, redirects: Redirects | None) -> None:
    db.execute("DELETE FROM redirects")
    db.execute("DELETE FROM redirect_files")
    if redirects:
        db.execute("INSERT INTO redirect_files VALUES (?)", [redirects.digest])
        for authority, successors in redirects.by_authority.items():
            merged = (old for old in sorted(successors) if successors[old] not in NO_SUCCESSOR)
            db.executemany(
                "INSERT INTO redirects VALUES (?, ?, ?)", ((authority, old, successors[old]) for old in merged)
            )


def successor(db: sqlite3.Connection, authority: str, old: str) -> str | None:
    row = db.execute("SELECT new FROM redirects WHERE authority = ? AND old = ?", [authority, old]).fetchone()
    return row[0] if row else None


def predecessors(db: sqlite3.Connection, authority: str, new: str) -> list[str]:
    query = "SELECT old FROM redirects INDEXED BY redirects_by_new WHERE authority = ? AND new = ? ORDER BY old"
    return [old for (old,) in db.execute(query, [authority, new])]
