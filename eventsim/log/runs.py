"""The record of each run: what it was made from, and its digests."""

import hashlib
import itertools
import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, Literal

import attrs
import pyarrow as pa

from eventsim.errors import EventsimError, suggest
from eventsim.kernel.arrow_arrays import table_of
from eventsim.kernel.digests import BlockDigest, chain
from eventsim.kernel.schemas import EventSchema
from eventsim.kernel.sobol import SCRAMBLINGS
from eventsim.log import sweeps, worked_tables
from eventsim.log.connection import Log, identifier
from eventsim.log.inputs import ACCOUNTS_TABLE, has_accounts_table
from eventsim.mentions import command, option, switch

_MOST_NAME_LENGTH = 200
_DIGESTS_PER_INSERT = 2_000


@attrs.frozen(kw_only=True)
class RunRecord:
    """A row of the table `runs`, whose comments describe the fields."""

    run: str
    model: str
    bases: list[str]
    seed: int
    first_path: int
    paths: int
    record: str
    events: int = 0
    digest: str = ""
    seal: str = ""
    origin: Literal["run", "fork", "expand"] = "run"
    parent: str | None = None
    parent_digest: str | None = None
    scenario: str
    amendments: str
    event_types: str
    eventsim_version: str
    rules_version: int
    numpy_version: str

    @property
    def reads_tables(self) -> bool:
        """Or may, by the look of its scenario."""
        return '"file":' in self.scenario or '"inline":' in self.scenario

    @property
    def path_range(self) -> range:
        return range(self.first_path, self.first_path + self.paths)

    @property
    def scramblings(self) -> int:
        """As the SQL macro of that name gives them: 1 where its paths count as independent."""
        is_sobol = json.loads(self.scenario).get("sampling") == "sobol"
        return SCRAMBLINGS if is_sobol and self.paths >= 2 * SCRAMBLINGS else 1

    @property
    def families(self) -> list[str]:
        """The models whose SQL applies to it."""
        return [*self.bases, self.model]

    @property
    def schemas(self) -> dict[str, EventSchema]:
        try:
            return {
                name: EventSchema.from_json(name, each["version"], each["about"], each["fields"])
                for name, each in json.loads(self.event_types).items()
            }
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise EventsimError(
                f"The stored event types of '{self.run}' are damaged. Restore the log from a copy."
            ) from error

    @property
    def marked_as_kept(self) -> set[str]:
        """The event types that a plugin's summary kept. Runs of 0.2.0 and earlier mark none."""
        return {name for name, each in json.loads(self.event_types).items() if each.get("kept")}

    def may_set(self, key: str) -> bool:
        """False if no table of its scenario, or of a fork's, has such a key."""
        return f'"{key}":' in self.scenario + self.amendments

    def scenarios(self) -> Iterator[dict[str, Any]]:
        """As stored: the first, and what each fork made of it."""
        yield json.loads(self.scenario)
        yield from (each["scenario"] for each in json.loads(self.amendments))

    def computed_seal(self, inputs: Mapping[str, bytes]) -> str:
        """Covers everything but the name, which `import` may change."""
        fields = attrs.asdict(self, filter=attrs.filters.exclude("run", "seal"))
        fields["inputs"] = {key: hashlib.sha256(rows).hexdigest() for key, rows in inputs.items()}
        return hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()

    def sealed(self, blocks: Iterable[BlockDigest], inputs: Mapping[str, bytes]) -> "RunRecord":
        events, digest = 0, ""
        for block, link in chain(blocks):
            events, digest = events + block.events, link
        complete = attrs.evolve(self, events=events, digest=digest)
        return attrs.evolve(complete, seal=complete.computed_seal(inputs))


_COLUMNS = [field.name for field in attrs.fields(RunRecord)]


def names(log: Log) -> list[str]:
    return [name for (name,) in log.rows("SELECT run FROM log.main.runs ORDER BY created_at, run")]


def families(log: Log) -> set[str]:
    """The models that have runs here, with those that they extend."""
    return {
        name for model, bases in log.rows("SELECT DISTINCT model, bases FROM log.main.runs") for name in (model, *bases)
    }


def families_of_other_versions(log: Log, version: str) -> set[str]:
    """The models with no run of this version here, whose tables and views may therefore be another version's."""
    made = log.rows("SELECT DISTINCT model, bases FROM log.main.runs WHERE eventsim_version = ?", [version])
    return families(log) - {name for model, bases in made for name in (model, *bases)}


def listing(log: Log) -> pa.Table:
    return log.table(
        "SELECT run AS name, model, seed, paths, events, digest, parent, seal "
        "FROM log.main.runs ORDER BY created_at, run"
    )


def lineage(log: Log) -> pa.Table:
    """Each run with its sweep, if it has one, and with its parent, if that very run is still here."""
    return log.table(
        """
        SELECT
            own.run AS name, own.model, own.bases, own.paths, own.events, own.record, own.origin, own.seal,
            parent.run AS parent, sweep, setting
        FROM log.main.runs AS own
        LEFT JOIN log.main.runs AS parent
            ON (parent.run, parent.digest) = (own.parent, own.parent_digest) AND parent.created_at < own.created_at
        LEFT JOIN (
            SELECT run, sweep, point, string_agg(key || '=' || value, ', ' ORDER BY place) AS setting
            FROM log.main.sweeps GROUP BY ALL
        ) AS points ON points.run = own.run
        ORDER BY own.created_at, point, own.run
        """
    )


def find(log: Log, name: str) -> RunRecord:
    known = names(log)
    if name not in known and (points := list(sweeps.points(log, name))):
        which = f"'{points[0]}' to '{points[-1]}'" if len(points) > 1 else f"'{points[0]}'"
        raise EventsimError(
            f"'{name}' is a sweep, and this needs one run. Name one of its points: {which}. "
            f"{command('report')} compares them all."
        )
    if name not in known:
        raise EventsimError(f"{log.path}: has no run '{name}'. {suggest(name, known)}")
    row = log.rows(f"SELECT {', '.join(_COLUMNS)} FROM log.main.runs WHERE run = ?", [name])[0]
    return RunRecord(**dict(zip(_COLUMNS, row, strict=True)))


def find_all(log: Log, among: Collection[str] | None = None) -> list[RunRecord]:
    rows = log.rows(f"SELECT {', '.join(_COLUMNS)} FROM log.main.runs ORDER BY created_at, run")
    records = (RunRecord(**dict(zip(_COLUMNS, row, strict=True))) for row in rows)
    return [record for record in records if among is None or record.run in among]


def has_summaries(log: Log) -> bool:
    return bool(log.rows("SELECT 1 FROM log.main.runs WHERE record = 'summary' LIMIT 1"))


def check_name(name: str) -> None:
    if (
        not name.strip()
        or len(name) > _MOST_NAME_LENGTH
        or any(ord(c) < 32 or 0xD800 <= ord(c) <= 0xDFFF for c in name)
    ):
        raise EventsimError(f"A run's name must have 1 to {_MOST_NAME_LENGTH} characters, and no control characters.")


def free_name(log: Log, name: str, numbered_if_taken: bool, replaces: bool = False) -> str:
    """With `replaces`, a run's name counts as free, unless that run is a point of a sweep."""
    in_sweeps = {each for pair in log.rows("SELECT DISTINCT sweep, run FROM log.main.sweeps") for each in pair}
    taken = in_sweeps if replaces else {*names(log), *in_sweeps}
    if name in taken and not numbered_if_taken:
        raise EventsimError(
            f"{log.path}: already has a run '{name}'{', in a sweep' * (name in in_sweeps)}. Choose another "
            f"{option('name')}, "
            + f"add {switch('replace')}, " * (name not in in_sweeps)
            + f"or drop it with {command('remove')}."
        )
    return next(each for each in (name, *(f"{name}-{n}" for n in range(2, len(taken) + 2))) if each not in taken)


def block_digests(log: Log, name: str) -> list[tuple[BlockDigest, str]]:
    """Each block's digests, with the chained digest stored beside them."""
    rows = log.rows(
        "SELECT first_path, last_path, types, chained FROM log.main.digests WHERE run = ? ORDER BY block", [name]
    )
    try:
        return [(BlockDigest.from_json(first, last, json.loads(types)), link) for first, last, types, link in rows]
    except (AttributeError, TypeError, ValueError) as error:
        raise EventsimError(f"The stored digests of '{name}' are damaged. Restore the log from a copy.") from error


def types_present(log: Log, name: str) -> set[str]:
    asked = "SELECT DISTINCT unnest(system.main.json_keys(types)) FROM log.main.digests WHERE run = ?"
    return {event_type for (event_type,) in log.rows(asked, [name])}


def inputs(log: Log, name: str) -> dict[str, bytes]:
    return dict(log.rows("SELECT key, parquet FROM log.main.inputs WHERE run = ? ORDER BY key", [name]))


def insert(log: Log, record: RunRecord, blocks: Iterable[BlockDigest], tables: Mapping[str, bytes]) -> None:
    log.execute(
        f"INSERT INTO runs ({', '.join(_COLUMNS)}) VALUES ({', '.join('?' * len(_COLUMNS))})",
        attrs.astuple(record, recurse=False),
    )
    rows = (
        attrs.asdict(block) | {"block": number, "types": json.dumps(block.types), "chained": link}
        for number, (block, link) in enumerate(chain(blocks))
    )
    kinds = dict.fromkeys(("block", "first_path", "last_path"), pa.int64())
    kinds |= dict.fromkeys(("types", "chained"), pa.string())
    while some := list(itertools.islice(rows, _DIGESTS_PER_INSERT)):
        with log.reading("new rows", table_of(some, kinds)):
            log.execute('INSERT INTO digests BY NAME SELECT ? AS run, * FROM "new rows"', [record.run])
    for key, parquet in tables.items():
        log.execute("INSERT INTO inputs VALUES (?, ?, ?)", [record.run, key, parquet])


def event_tables(log: Log) -> dict[str, str]:
    """The table of each event type that the log has ever held."""
    return dict(log.rows("SELECT type, table_name FROM log.main.event_types ORDER BY type"))


def _tables_of(log: Log, name: str) -> list[str]:
    find(log, name)
    ours = log.rows(
        "SELECT table_name FROM system.main.duckdb_columns() SEMI JOIN system.main.duckdb_tables() USING (table_oid) "
        "WHERE database_name = 'log' AND schema_name = 'main' AND column_name = 'run' AND comment = ?",
        [worked_tables.RUN_MEANING],
    )
    accounts = [ACCOUNTS_TABLE] * has_accounts_table(log)
    tables = {
        *event_tables(log).values(),
        *accounts,
        *(name for (name,) in ours),
        "digests",
        "inputs",
        "sweeps",
        "runs",
    }
    return [identifier(table) for table in sorted(tables & log.columns().keys())]


def remove(log: Log, name: str) -> None:
    """Within the caller's transaction."""
    sweeps.forget_findings(log, name)
    for table in _tables_of(log, name):
        log.execute(f"DELETE FROM {table} WHERE run = ?", [name])


def rename(log: Log, name: str, new_name: str) -> None:
    """Within the caller's transaction."""
    for table in _tables_of(log, name):
        log.execute(f"UPDATE {table} SET run = ? WHERE run = ?", [new_name, name])
