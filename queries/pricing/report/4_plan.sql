-- How much of each class's plan the priced risks take up.
-- chart: bars label=class value=share_of_plan panel=measure
-- share_of_plan: Share of the plan (%)
-- behind: share_of_plan = from plan_reconciliation where class
SELECT measure, class, share_of_plan
FROM (
    SELECT
        class, premium::DOUBLE / nullif(planned_premium, 0)::DOUBLE AS "premium",
        expected_claims::DOUBLE / nullif(planned_claims, 0)::DOUBLE AS "expected claims",
        capital::DOUBLE / nullif(planned_capital, 0)::DOUBLE AS "capital"
    FROM plan_reconciliation WHERE risks > 0
) UNPIVOT (share_of_plan FOR measure IN ("premium", "expected claims", "capital"))
ORDER BY measure DESC, class
