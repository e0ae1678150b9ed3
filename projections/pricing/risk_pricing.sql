-- What each risk is expected to earn on its capital.
-- default: yes
-- risk: The risk.
-- class: Its class.
-- expected_claims: Model premium times the target loss ratio.
-- expected_loss_ratio: Expected claims over actual premium.
-- avt: Actual over model premium.
-- capital: Its premium, times its class's ratio of capital to premium, times `capital_factor`.
-- expected_return: Actual premium less claims and costs.
-- return_on_capital: Expected return over capital; NULL without capital.
-- premium_for_target: The premium that would earn the target return.
-- within_appetite: Whether it earns the minimum return.
-- seq: The event that priced it, for `why`.
-- premium: Its actual premium.
-- target_return: The scenario's target return on capital.
-- capital_class: The class that holds its capital.
-- capital_factor: The factor on its capital for its layer; 1 without a layer.
-- ratios: expected_loss_ratio = expected_claims / premium, avt = premium / _model_premium, return_on_capital = expected_return / capital
SELECT
    priced.run, risk, priced.class_name AS class, expected_claims, expected_claims::DOUBLE / premium::DOUBLE AS expected_loss_ratio,
    premium::DOUBLE / model_premium::DOUBLE AS avt, capital, expected_return,
    if(capital > 0, expected_return::DOUBLE / capital::DOUBLE, NULL) AS return_on_capital, premium_for_target,
    within_appetite, priced.seq, premium, (scenario ->> 'target_return_on_capital')::DOUBLE AS target_return,
    coalesce(mapped.capital_class, priced.class_name) AS capital_class, coalesce(capital_factor, 1) AS capital_factor
FROM risk_priced AS priced JOIN risk_submitted USING (run, path, risk) JOIN eras USING (run)
LEFT JOIN (SELECT run, risk, capital_factor FROM layer_rated) USING (run, risk)
LEFT JOIN (SELECT run, class_name, capital_class FROM class_mapped) AS mapped ON (mapped.run, mapped.class_name) = (priced.run, priced.class_name)

-- explains: premium, expected_claims, expected_return, capital, premium_for_target, _model_premium
WITH risks AS (
    SELECT path, priced.seq, risk, priced.class_name AS class, priced.* EXCLUDE (path, seq, risk), model_premium
    FROM risk_priced AS priced JOIN risk_submitted USING (path, risk)
)
SELECT path, seq, risk, class, 'premium' AS item, premium, premium AS expected_return, model_premium AS _model_premium, if(premium_for_target IS NULL, NULL, premium) AS premium_for_target FROM risks
UNION ALL BY NAME SELECT path, seq, risk, class, 'claims' AS item, expected_claims, -expected_claims AS expected_return FROM risks
UNION ALL BY NAME SELECT path, seq, risk, class, 'costs' AS item, -costs AS expected_return FROM risks
UNION ALL BY NAME SELECT path, seq, risk, class, 'reinsurance' AS item, -reinsurance_cost AS expected_return FROM risks
UNION ALL BY NAME SELECT path, seq, risk, class, 'capital' AS item, capital FROM risks
UNION ALL BY NAME SELECT path, seq, risk, class, 'the gap to the target' AS item, premium_for_target - premium AS premium_for_target FROM risks
