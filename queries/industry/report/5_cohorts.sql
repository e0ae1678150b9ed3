-- Who writes the business: the share of premium by kind of insurer and risk model.
-- chart: lines x=year y=share colour=insurers
-- year: Year
-- share: Share of premium (%)
-- behind: share = from industry_cohorts.premium where kind, risk_model, year
SELECT
    kind || if(risk_model = 'true', '', ', ' || risk_model) AS insurers,
    year,
    sum(premium)::DOUBLE / nullif(sum(sum(premium)) OVER (PARTITION BY year), 0)::DOUBLE AS share,
    kind AS _kind,
    risk_model AS _risk_model
FROM industry_cohorts
GROUP BY kind, risk_model, year
ORDER BY kind, risk_model, year
