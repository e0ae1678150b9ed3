-- The market in each line and territory, year by year.
-- line: The line of business.
-- territory: The territory.
-- rate: The rate at which the market cleared, as a fraction of exposure.
-- real_rate: The rate over a fixed measure of expected claims, which uses the starting frequencies and follows claims
--     inflation.
-- avt: Actual over technical premium.
-- capacity: The exposure that insurers offered.
-- exposure: The exposure that was insured.
-- cover_share: The insured exposure, as a share of what buyers want at the usual rate.
-- premium: The premium.
-- order: path, year, line, territory
SELECT
    run,
    path,
    day // 360 + 1 AS year,
    line,
    territory,
    rate,
    rate / standard_cost AS real_rate,
    premium::DOUBLE / nullif(technical_premium, 0)::DOUBLE AS avt,
    capacity,
    exposure,
    exposure::DOUBLE / wanted::DOUBLE AS cover_share,
    premium
FROM segment_year_closed
