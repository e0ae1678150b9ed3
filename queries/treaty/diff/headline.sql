-- The figures that `diff --steps` follows by default, in order: the capital under each programme, and its total cost.
SELECT figure, programme
FROM (SELECT programme, min(seq) AS seq FROM programme_year_closed GROUP BY programme),
    (VALUES (1, 'treaty_summary.capital'), (2, 'underwriting_result.total_cost'), (3, 'treaty_summary.mean')) AS figures(place, figure)
ORDER BY place, programme = 'gross', seq
