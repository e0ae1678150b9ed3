-- The figures that `diff --steps` follows by default, in order: the capital under each programme, and its total cost.
SELECT figure, programme
FROM (SELECT programme, min(seq) AS seq FROM programme_year_closed GROUP BY programme),
    (
        SELECT unnest([1, 2, 3]) AS place,
            unnest([if(basis = 'result', 'underwriting_result.capital', 'treaty_summary.capital'), 'underwriting_result.total_cost', 'treaty_summary.mean']) AS figure
        FROM treaty_settings
    )
ORDER BY place, programme = 'gross', seq
