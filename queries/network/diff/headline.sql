-- The figures that `diff --steps` follows by default, in order.
SELECT figure, structure
FROM (SELECT structure, min(seq) AS seq FROM period_settled GROUP BY structure),
    (VALUES (1, 'network_summary.uncovered'), (2, 'network_summary.liabilities'), (3, 'network_summary.defaults')) AS figures(place, figure)
ORDER BY seq, place
