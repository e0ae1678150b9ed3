-- A risk whose losses are too rare to show in its stand-alone VaR.
SELECT
    format(
        'The stand-alone capital for {} risk is below 0, because its losses are too rare to show at the VaR''s level. '
            || 'They still count in the company''s capital, and capital.measure = "tvar" would show them.',
        string_agg(risk, ' and ' ORDER BY risk)
    ) AS caution
FROM risk_capital JOIN (SELECT run, capital + expected_profit AS whole FROM company_capital WHERE horizon = 'one_year') USING (run)
WHERE horizon = 'one_year' AND stand_alone < -0.002 * whole - 1
HAVING count(*) > 0
