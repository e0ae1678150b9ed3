-- The priced risks against the plan:
-- behind: premium, expected_claims, capital = risk_pricing.* where class
-- behind: * = plan_reconciliation.* where class
SELECT class, planned_premium, premium, planned_claims, expected_claims, planned_capital, capital
FROM plan_reconciliation
WHERE risks > 0
ORDER BY capital_class, class
