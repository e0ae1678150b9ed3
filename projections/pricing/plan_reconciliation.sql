-- The priced risks against the plan. A pricing class with its own planned premium has its own row, and the row of its
-- capital class has the rest.
-- class: The class.
-- capital_class: The class that holds its capital.
-- risks: How many risks were priced.
-- planned_premium: Its planned premium.
-- premium: The risks' actual premium.
-- premium_difference: Actual less planned premium.
-- planned_claims: Planned premium times the planned loss ratio, or else times the target loss ratio; NULL without
--     either.
-- expected_claims: The risks' expected claims.
-- claims_difference: Expected less planned claims.
-- planned_capital: The class's capital in the plan.
-- capital: The risks' capital.
-- capital_difference: The risks' capital less the planned capital.
-- capital_from_volume: The part of that difference that comes from writing more or less premium.
-- capital_from_mix: The rest of the difference, which comes from the layers written, and from basing capital on model
--     premium.
-- order: capital_class, class
WITH slices AS (
    SELECT run, class_name AS class, capital_class, premium, round(premium * capital_ratio, 2)::DECIMAL(18, 2) AS capital
    FROM class_mapped WHERE premium IS NOT NULL
),
planned AS (
    SELECT run, class, capital_class, sum(premium) AS planned_premium, sum(capital) AS planned_capital
    FROM (
        SELECT run, class_name AS class, class_name AS capital_class, premium, capital FROM capital_allocated
        UNION ALL FROM slices
        UNION ALL SELECT run, capital_class, capital_class, -premium, -capital FROM slices
    )
    GROUP BY ALL
),
written AS (
    SELECT
        run, if(slices.premium IS NULL, priced.capital_class, class) AS planned_in, count(*) AS risks, sum(priced.premium) AS premium,
        sum(expected_claims) AS expected_claims, sum(priced.capital) AS capital, sum(costs) AS costs
    FROM risk_pricing AS priced JOIN (SELECT run, risk, costs FROM risk_priced) USING (run, risk) LEFT JOIN slices USING (run, class)
    GROUP BY run, planned_in
),
compared AS (
    SELECT
        planned.*, coalesce(risks, 0) AS risks, coalesce(written.premium, 0) AS premium,
        coalesce(expected_claims, 0) AS expected_claims, coalesce(written.capital, 0) AS capital, capital_to_premium,
        round(planned_premium * coalesce(
            own.loss_ratio, holder.loss_ratio, target_loss_ratio, target_combined_ratio - costs::DOUBLE / written.premium::DOUBLE
        ), 2)::DECIMAL(18, 2) AS planned_claims
    FROM planned
    JOIN class_pricing USING (run, class)
    LEFT JOIN written ON written.run = planned.run AND planned_in = planned.class
    LEFT JOIN loss_ratio_planned AS own ON own.run = planned.run AND own.class_name = planned.class
    LEFT JOIN loss_ratio_planned AS holder ON holder.run = planned.run AND holder.class_name = planned.capital_class
)
SELECT
    run, class, capital_class, risks, planned_premium, premium, premium - planned_premium AS premium_difference,
    planned_claims, expected_claims, expected_claims - planned_claims AS claims_difference,
    planned_capital, capital, capital - planned_capital AS capital_difference,
    round(premium_difference * capital_to_premium, 2)::DECIMAL(18, 2) AS capital_from_volume,
    capital_difference - capital_from_volume AS capital_from_mix
FROM compared
WHERE planned_premium > 0 OR risks > 0 OR planned_capital <> 0
