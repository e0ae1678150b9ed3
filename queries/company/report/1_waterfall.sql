-- From each risk's stand-alone capital to the company's diversified capital.
-- paper: first
-- chart: waterfall label=step value=end start=start written=amount colour=kind panel=horizon
-- same_scale: yes
-- end: Capital (currency)
-- behind: amount = from {figure} where horizon, risk
--   is this step of the waterfall. Diversification is allocated less stand_alone, summed over the risks.
-- behind: start, end = from risk_capital where horizon
--   is the running total of the waterfall's steps.
WITH steps AS (
    SELECT
        horizon,
        list_position(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational'], risk) AS place,
        risk AS step,
        'stand-alone' AS kind,
        stand_alone AS amount
    FROM risk_capital
    WHERE abs(stand_alone) >= 0.005
    UNION ALL
    SELECT horizon, 7, 'diversification', 'offset', sum(allocated - stand_alone) FROM risk_capital GROUP BY horizon
    UNION ALL
    SELECT horizon, 8, 'expected profit', 'offset', -expected_profit FROM company_capital
),
placed AS (
    SELECT *, sum(amount) OVER (PARTITION BY horizon ORDER BY place) AS "end", "end" - amount AS start FROM steps
    UNION ALL
    SELECT horizon, 9, 'capital', 'total', capital, capital, 0 FROM company_capital
)
SELECT
    horizon, step, kind, amount, start, "end",
    if(kind = 'stand-alone', step, NULL) AS _risk,
    CASE step
        WHEN 'capital' THEN 'company_capital.capital'
        WHEN 'expected profit' THEN 'company_capital.expected_profit'
        WHEN 'diversification' THEN 'risk_capital'
        ELSE 'risk_capital.stand_alone'
    END AS _figure
FROM placed SEMI JOIN (FROM company_capital WHERE capital IS NOT NULL) USING (horizon)
ORDER BY horizon, place
