-- Keeps only the rows of Sobol runs, and adds each row's `scrambling` and the `weight` of one year in that scrambling's
-- mean.
-- $rows: Rows with `run` and `path`. Years may be missing.
SELECT given.*, path % scramblings AS scrambling, 1 / ceil((paths - (path - first_path) % scramblings) / scramblings) AS weight
FROM $rows AS given JOIN (FROM {{ scramblings() }} WHERE scramblings > 1) USING (run)
