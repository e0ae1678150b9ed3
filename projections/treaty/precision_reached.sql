-- How precisely each programme's capital is known, in a run that asks for a `precision`. `capital.basis` says whether
-- this is the capital for the claims or for the underwriting result.
-- programme: The programme; `gross` for no reinsurance.
-- wanted: The scenario's `precision`.
-- reached: The distance from the capital to the further end of its 95% interval, as a share of the capital. It is NULL
--     with too few years.
-- order: programme <> 'gross', programme
WITH capitals AS (
    SELECT run, 'claims' AS basis, programme, capital, capital_low, capital_high, mean_high - mean AS of_mean FROM treaty_summary
    UNION ALL
    SELECT run, 'result', programme, capital, capital_low, capital_high, 0 FROM underwriting_result
)
SELECT
    run, programme, wanted,
    CASE
        WHEN capital_high - capital_low IS NULL OR (programme = 'gross' AND abs(capital) < 0.005) THEN NULL
        WHEN greatest(capital_high - capital_low, of_mean) < 0.005 THEN 0
        -- Where many years tie with the VaR, all the sampling error comes from the mean.
        ELSE greatest(capital_high - capital, capital - capital_low, of_mean) / nullif(abs(capital), 0)
    END AS reached
FROM capitals JOIN treaty_settings USING (run, basis)
JOIN (SELECT run, (scenario ->> '$.precision')::DOUBLE AS wanted FROM runs WHERE origin <> 'expand') USING (run)
WHERE wanted IS NOT NULL
