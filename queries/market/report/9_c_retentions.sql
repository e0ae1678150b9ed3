-- The retentions that buyers chose, as a share of their first layer.
-- chart: bars label=retention value=share
-- share: Share of their choices (%)
-- behind: share = from retentions.choices where retention
SELECT format('keeps {:g}%', 100 * retention) AS retention, sum(choices) / sum(sum(choices)) OVER () AS share,
    retentions.retention AS _retention
FROM retentions GROUP BY retentions.retention
ORDER BY retentions.retention
