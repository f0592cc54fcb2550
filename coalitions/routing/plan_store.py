"""Finished searches in a SQLite file, so that a run can resume.

Format 1 has one table, `searches`. Its `key` is a digest of what was solved and how, and its
`result` is JSON: a plan file's content with `runners_up`, `convergence` and perhaps `trials`, or
`no_plan`. A coalition whose problem falls into parts has a row for each part.
"""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cohaul.scenarios import InputError, Scenario
from cohaul.scenarios.distances import DistanceTable
from cohaul.scenarios.files.safe_writing import disk_fault
from cohaul.scenarios.model import Premises
from cohaul.scenarios.validation.validate import data_but_distances

FILE_NAME = "book.sqlite"
FORMAT = 1
APPLICATION_ID = 0x436F6861  # "Coha"


class Archive:
    def __init__(self, path: Path) -> None:
        self._path = path
        with self._plain_errors():
            path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(path, timeout=60, isolation_level=None)
            try:
                self._prepare()
            except BaseException:
                self.close()
                raise

    def get(self, key: str) -> dict[str, Any] | None:
        with self._plain_errors():
            query = "SELECT result FROM searches WHERE key = ?"
            row = self._database.execute(query, (key,)).fetchone()
            return None if row is None else dict(json.loads(row[0]))

    def put(self, key: str, members: str, stage: str, result: dict[str, Any]) -> None:
        with self._plain_errors():
            row = key, members, stage, result.get("total_cost"), json.dumps(result)
            self._database.execute("INSERT OR REPLACE INTO searches VALUES (?, ?, ?, ?, ?)", row)

    def close(self) -> None:
        self._database.close()

    def _prepare(self) -> None:
        run = self._database.execute
        run("BEGIN IMMEDIATE")
        if not run("SELECT 1 FROM sqlite_master").fetchone():
            run(
                "CREATE TABLE searches (key TEXT PRIMARY KEY, members TEXT NOT NULL, "
                "stage TEXT NOT NULL, cost REAL, result TEXT NOT NULL)"
            )
            run(f"PRAGMA application_id = {APPLICATION_ID}")
            run(f"PRAGMA user_version = {FORMAT}")
        run("COMMIT")
        if run("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
            raise InputError(f"{self._path}: not a coalition book. Move it, or name another --out.")
        if (version := run("PRAGMA user_version").fetchone()[0]) > FORMAT:
            raise InputError(
                f"{self._path}: its format, {version}, is newer than this cohaul's. "
                "Upgrade cohaul, or name another --out."
            )

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error, json.JSONDecodeError) as error:
            remedy = "Move it away, or name another --out."
            if fault := disk_fault(error, self._path.parent):
                remedy = f"{fault} The same command then resumes from any searches that were kept."
            raise InputError(
                f"{self._path}: the coalition book cannot be used ({error}). {remedy}"
            ) from None


def content_key(scenario: Scenario) -> str:
    """A hash of all the data that affect a plan. It keys stored searches, so it must not change.

    A field at its default is left out, so adding a field changes no key. Changing a default would.
    """
    data = data_but_distances(scenario)
    for label in ("name", "currency", "alliance", "events"):
        data.pop(label, None)
    place = Premises.model_fields
    data["suppliers"] = [{f: row[f] for f in place if f in row} for row in data["suppliers"]]
    for product in data["products"] if scenario.space_unit != "m3" else ():
        product.pop("m3_per_tonne", None)
    table = DistanceTable.of(scenario.distances)
    return _digest_with(data, table) if table else digest(data)


def _digest_with(data: dict[str, Any], table: DistanceTable) -> str:
    """Hash the data with the distance table, as `digest` would, but streaming it site by site."""
    text = json.dumps(data | {"distances": None}, sort_keys=True)
    before, after = text.split('"distances": null')
    sha, comma = hashlib.sha256(f'{before}"distances": ['.encode()), ""
    names = [json.dumps(name) for name in table.names]
    for i, origin in enumerate(names):
        hours = [""] * len(names)
        if table.hours is not None:
            hours = [f'"hours": {h!r}, ' if h >= 0 else "" for h in table.hours[i].tolist()]
        cells = zip(hours, table.km[i].tolist(), names, strict=True)
        rows = [f'{{"from": {origin}, {h}"km": {k!r}, "to": {to}}}' for h, k, to in cells if k >= 0]
        if rows:
            sha.update((comma + ", ".join(rows)).encode())
            comma = ", "
    sha.update(f"]{after}".encode())
    return sha.hexdigest()


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()
