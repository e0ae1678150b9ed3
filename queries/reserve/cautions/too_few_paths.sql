-- The run has too few paths to show the tail.
SELECT
    format('{:,} paths are too few to show the {:g}% point, so there is no capital or risk margin. Run more paths.', paths, 100 * level) AS caution
FROM runs JOIN reserve_settings USING (run)
WHERE NOT {{ reaches(paths, level) }} AND cost_of_capital IS NOT NULL
