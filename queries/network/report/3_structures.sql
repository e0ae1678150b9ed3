-- The network's structures compared, such as XL against proportional[: means over the shocks].
-- chart: bars label=structure value=value panel=measure
-- value: *
-- behind: value = mean of network_summary.{figure} where structure
SELECT measure, structure, value, if(measure = 'firms in default', 'defaults', split_part(measure, ' ', 1)) AS _figure
FROM (
    SELECT structure, avg(defaults) AS "firms in default", avg(uncovered) AS "uncovered (currency)", avg(liabilities) AS "liabilities (currency)"
    FROM network_summary GROUP BY structure
) UNPIVOT (value FOR measure IN ("firms in default", "uncovered (currency)", "liabilities (currency)"))
WHERE (SELECT count(DISTINCT structure) FROM network_summary) > 1
ORDER BY measure, structure
