CREATE TABLE eventsim_format (version INTEGER NOT NULL);
INSERT INTO eventsim_format VALUES (1);
COMMENT ON TABLE eventsim_format IS 'One row, which marks the file as an eventsim log.';
COMMENT ON COLUMN eventsim_format.version IS 'The format of the log.';

CREATE TABLE runs (
    run VARCHAR NOT NULL,
    model VARCHAR NOT NULL,
    bases VARCHAR[] NOT NULL,
    seed BIGINT NOT NULL,
    first_path INTEGER NOT NULL,
    paths INTEGER NOT NULL,
    record VARCHAR NOT NULL,
    events BIGINT NOT NULL,
    digest VARCHAR NOT NULL,
    seal VARCHAR NOT NULL,
    origin VARCHAR NOT NULL,
    parent VARCHAR,
    parent_digest VARCHAR,
    scenario JSON NOT NULL,
    amendments JSON NOT NULL,
    event_types JSON NOT NULL,
    eventsim_version VARCHAR NOT NULL,
    rules_version INTEGER NOT NULL,
    numpy_version VARCHAR NOT NULL,
    created_at TIMESTAMP NOT NULL DEFAULT make_timestamp(epoch_us(current_timestamp))
);
COMMENT ON TABLE runs IS 'One row for each run.';
COMMENT ON COLUMN runs.run IS 'The run''s name.';
COMMENT ON COLUMN runs.model IS 'The model that made it.';
COMMENT ON COLUMN runs.bases IS 'The models that this model extends.';
COMMENT ON COLUMN runs.seed IS 'The key to its chance.';
COMMENT ON COLUMN runs.first_path IS 'Its first path: 0, unless it is one path expanded from another run.';
COMMENT ON COLUMN runs.paths IS 'How many paths it has.';
COMMENT ON COLUMN runs.record IS 'all, or summary for closing events only.';
COMMENT ON COLUMN runs.events IS 'How many events it has.';
COMMENT ON COLUMN runs.digest IS 'SHA-256 of its events alone: the last link of its chain in digests.';
COMMENT ON COLUMN runs.seal IS 'SHA-256 of this row, but for run and created_at, and of its inputs.';
COMMENT ON COLUMN runs.origin IS 'run, fork or expand.';
COMMENT ON COLUMN runs.parent IS 'The run that it was forked or expanded from, which may since have been removed.';
COMMENT ON COLUMN runs.parent_digest IS 'The digest of that run.';
COMMENT ON COLUMN runs.scenario IS 'Its scenario at the start, with extends, settings and defaults resolved.';
COMMENT ON COLUMN runs.amendments IS 'What forks changed and injected, in date order.';
COMMENT ON COLUMN runs.event_types IS 'The version and the fields of each of its event types.';
COMMENT ON COLUMN runs.eventsim_version IS 'The version of eventsim that made it.';
COMMENT ON COLUMN runs.rules_version IS 'The version of the model''s rules.';
COMMENT ON COLUMN runs.numpy_version IS 'The version of NumPy.';
COMMENT ON COLUMN runs.created_at IS 'When it entered this log, in UTC.';

CREATE TABLE digests (
    run VARCHAR NOT NULL,
    block INTEGER NOT NULL,
    first_path INTEGER NOT NULL,
    last_path INTEGER NOT NULL,
    types JSON NOT NULL,
    chained VARCHAR NOT NULL
);
COMMENT ON TABLE digests IS 'One row for each block of consecutive paths.';
COMMENT ON COLUMN digests.run IS 'The run''s name.';
COMMENT ON COLUMN digests.block IS 'The block''s place in the run, from 0.';
COMMENT ON COLUMN digests.first_path IS 'Its first path.';
COMMENT ON COLUMN digests.last_path IS 'Its last path.';
COMMENT ON COLUMN digests.types IS 'For each event type, the count and the SHA-256 of its events.';
COMMENT ON COLUMN digests.chained IS 'SHA-256 of this block and all before it.';

CREATE TABLE inputs (run VARCHAR NOT NULL, key VARCHAR NOT NULL, parquet BLOB NOT NULL);
COMMENT ON TABLE inputs IS 'What each run read from its input files.';
COMMENT ON COLUMN inputs.run IS 'The run''s name.';
COMMENT ON COLUMN inputs.key IS 'The scenario key that names the file.';
COMMENT ON COLUMN inputs.parquet IS 'The columns that were read, as a Parquet file.';

CREATE TABLE event_types (type VARCHAR NOT NULL, table_name VARCHAR NOT NULL);
COMMENT ON TABLE event_types IS 'The table that holds each type of event.';
COMMENT ON COLUMN event_types.type IS 'The event type.';
COMMENT ON COLUMN event_types.table_name IS 'Its table.';

CREATE TABLE sweeps (
    sweep VARCHAR NOT NULL,
    point INTEGER NOT NULL,
    points INTEGER NOT NULL,
    run VARCHAR NOT NULL,
    place INTEGER NOT NULL,
    key VARCHAR NOT NULL,
    value VARCHAR NOT NULL
);
COMMENT ON TABLE sweeps IS 'One row for each varied key of each point of a sweep.';
COMMENT ON COLUMN sweeps.sweep IS 'The sweep''s name.';
COMMENT ON COLUMN sweeps.point IS 'The point''s place in the grid, from 1.';
COMMENT ON COLUMN sweeps.points IS 'How many points the whole grid has.';
COMMENT ON COLUMN sweeps.run IS 'The point''s run.';
COMMENT ON COLUMN sweeps.place IS 'The key''s place among those varied, from 1.';
COMMENT ON COLUMN sweeps.key IS 'The scenario key.';
COMMENT ON COLUMN sweeps.value IS 'Its value, as text.';
