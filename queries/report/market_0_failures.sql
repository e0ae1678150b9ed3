-- Over a whole path, failures average {failures}, entries {entrants}, and the claims that insurers cannot pay {unpaid}.
-- model: market
SELECT
    round(sum(insolvencies) / count(DISTINCT path), 1) AS failures, round(sum(entrants) / count(DISTINCT path), 1) AS entrants,
    sum(claims_unpaid)::DOUBLE / count(DISTINCT path) AS unpaid
FROM year_stats
