-- What the pricing model takes from a company run: each class's components of capital, and its claims in bands 0.5% wide.
-- Market risk is shared by net premium and net reserves, and operational risk by premium, since neither has a class.
WITH classes AS (
    SELECT
        class,
        premium::DOUBLE AS premium,
        coalesce(unearned_premium / (premium + unearned_premium), 1) AS unexpired_share,
        greatest(net_premium + net_reserve, 0) + 1e-9 AS funds,
        funds / sum(funds) OVER () AS market_share,
        coalesce(premium / sum(premium) OVER (), 0) AS operational_share
    FROM company_classes
),
by_class AS (
    SELECT
        horizon,
        class,
        sum(allocated) FILTER (risk <> 'reserve') AS underwriting,
        sum(allocated) FILTER (risk = 'reserve') AS reserve
    FROM class_risk_capital
    GROUP BY horizon, class
),
wholes AS (
    SELECT
        horizon,
        sum(allocated) AS capital,
        sum(allocated) FILTER (risk = 'market') AS market,
        sum(allocated) FILTER (risk = 'operational') AS operational
    FROM risk_capital
    GROUP BY horizon
),
bought AS (
    SELECT coalesce(scenario ->> '$.company.programme', json_keys(scenario -> 'programmes')[1], 'gross') AS programme
    FROM eras
    WHERE first_day = 0
)
SELECT
    programme,
    class,
    horizon,
    capital,
    premium,
    coalesce(underwriting, 0) * (1 - unexpired_share) AS new_business,
    coalesce(underwriting, 0) * unexpired_share AS unexpired,
    coalesce(reserve, 0) AS reserve,
    market * market_share AS market,
    operational * operational_share AS operational
FROM classes CROSS JOIN wholes CROSS JOIN bought LEFT JOIN by_class USING (horizon, class)
UNION ALL BY NAME
SELECT '' AS programme, class_name AS class, '' AS horizon, avg(amount) AS size, count(*)::DOUBLE AS claims
FROM claim_occurred
WHERE day < 360 AND is_total IS NOT true
GROUP BY class_name, floor(200 * ln(amount + 0.01))
ORDER BY programme, class, horizon, size
