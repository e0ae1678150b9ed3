-- What the pricing model takes from a treaty run: capital by class, and its claims in bands of size 0.5% wide.
SELECT programme, class, capital, premium::DOUBLE AS premium, NULL::DOUBLE AS size, NULL::DOUBLE AS claims FROM class_capital
UNION ALL
SELECT '', class_name, NULL, NULL, avg(amount), count(*) FROM claim_occurred WHERE is_total IS NOT true GROUP BY class_name, floor(200 * ln(amount + 0.01))
ORDER BY programme, class, size
