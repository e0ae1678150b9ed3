-- Every risk is priced once. Its return is its premium less claims and costs, and its capital follows from its capital
-- class's ratio and its layer.
SELECT risk.path, risk.seq, 'The figures for ' || risk.risk || ' do not follow from its inputs.' AS detail
FROM risk_submitted AS risk
LEFT JOIN risk_priced AS priced ON priced.cause = risk.seq
LEFT JOIN layer_rated AS layer ON layer.cause = risk.seq
LEFT JOIN class_mapped AS mapped ON mapped.class_name = risk.class_name
LEFT JOIN capital_allocated AS class ON class.class_name = coalesce(mapped.capital_class, risk.class_name)
CROSS JOIN (SELECT scenario ->> 'capital_basis' AS basis FROM eras)
QUALIFY (
    count(*) OVER (PARTITION BY risk.seq) = 1 AND priced.premium = actual_premium
    AND expected_return = actual_premium - expected_claims - costs - priced.reinsurance_cost
    AND greatest(
        abs(expected_claims - model_premium * target_loss_ratio),
        abs(costs - fixed_costs - actual_premium * brokerage_rate),
        abs(priced.capital - class.capital::DOUBLE / class.premium * coalesce(capital_factor, 1) * if(basis = 'actual_premium', actual_premium, model_premium))
    ) <= 0.006 + 1e-14 * (actual_premium + model_premium + abs(priced.capital))::DOUBLE
) IS NOT TRUE
