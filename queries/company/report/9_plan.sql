-- Year 1 against the plan: each class's mean result, net of reinsurance and discounted.
-- chart: table
-- behind: new_business, run_off = from class_risk_capital where horizon=one_year, class
--   is the sum of expected_profit in these rows: for reserve risk in the run-off, and for the other risks in new business.
-- behind: combined_ratio = from class_risk_capital where horizon=one_year, class
--   is 1 less the expected profit of the risks other than reserve risk, over the class's net premium.
-- behind: * = from company_classes where class
WITH results AS (
    SELECT
        class,
        sum(expected_profit) FILTER (risk <> 'reserve') AS new_business,
        sum(expected_profit) FILTER (risk = 'reserve') AS run_off
    FROM class_risk_capital
    WHERE horizon = 'one_year'
    GROUP BY class
)
SELECT
    class,
    premium + unearned_premium AS premium,
    nullif(net_premium, 0) AS net_premium,
    new_business,
    1 - new_business / nullif(net_premium, 0) AS combined_ratio,
    reserve,
    run_off
FROM company_classes LEFT JOIN results USING (class)
ORDER BY class
