"""Works out views for several runs that have just been written, in one query each.

On a short run a view takes far longer to plan than to work out.
"""

from collections.abc import Iterable, Iterator, Sequence

import pyarrow.compute as pc

from eventsim.kernel.scenario import MOST_PATHS
from eventsim.kernel.worked_tables import WorkedTable
from eventsim.log.connection import Log, identifier, literal
from eventsim.log.layout import Layout
from eventsim.log.runs import RunRecord
from eventsim.log.scope import Scope


class SeveralRuns(Scope):
    """They must have one model, and the same event types."""

    def __init__(self, log: Log, records: Sequence[RunRecord], known: Layout) -> None:
        super().__init__(log, records[0], known, range(MOST_PATHS))
        self._records = records
        self._is_own = f"run IN ({', '.join(literal(each.run) for each in records)})"

    def _worked_select(self, table: WorkedTable) -> str:
        return f"FROM log.main.{identifier(table.name)} WHERE {self._is_own}"

    def each(self, queries: Iterable[str]) -> Iterator[Scope]:
        """A scope for each run in turn, which already holds the views that these queries read."""
        names = {name for sql in queries for name in self._read_by(sql) if name in self.projections}
        views = {name: self.query(f"FROM {identifier(name)}") for name in sorted(names)}
        for record in self._records:
            with self.log.second_connection() as second:
                own = self.on(second, record.path_range, record)
                for name, rows in views.items():
                    own.hold(name, rows.filter(pc.equal(rows["run"], record.run)))
                yield own
