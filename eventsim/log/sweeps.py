"""Which runs are the points of which sweep."""

import attrs

from eventsim.log.connection import Log


@attrs.frozen
class SweepPoint:
    """`values` are the varied keys, and theirs, as text."""

    sweep: str
    number: int
    of: int
    values: dict[str, str]


def insert(log: Log, point: SweepPoint, run: str) -> None:
    for place, (key, value) in enumerate(point.values.items(), 1):
        log.execute(
            "INSERT INTO sweeps VALUES (?, ?, ?, ?, ?, ?, ?)",
            [point.sweep, point.number, point.of, run, place, key, value],
        )


def rename(log: Log, sweep: str, new_name: str) -> None:
    log.execute("UPDATE sweeps SET sweep = ? WHERE sweep = ?", [new_name, sweep])


def points(log: Log, sweep: str) -> dict[str, SweepPoint]:
    """By run, in the grid's order. Empty if there is no such sweep."""
    found: dict[str, SweepPoint] = {}
    for number, of, run, key, value in log.rows(
        "SELECT point, points, run, key, value FROM log.main.sweeps WHERE sweep = ? ORDER BY point, place", [sweep]
    ):
        found.setdefault(run, SweepPoint(sweep, number, of, {})).values[key] = value
    return found
