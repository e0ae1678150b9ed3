-- Allocated capital by class and risk, for up to 20 of the largest parts.
-- chart: bars label=part value=allocated colour=horizon
-- allocated: Allocated capital (currency)
-- behind: allocated = class_risk_capital.allocated where horizon, class, risk
SELECT concat_ws(': ', class, risk) AS part, horizon, allocated, class AS _class, risk AS _risk
FROM (SELECT *, max(allocated) OVER (PARTITION BY class, risk) AS largest FROM class_risk_capital)
WHERE (SELECT count(*) FROM company_classes) > 1 AND allocated IS NOT NULL
QUALIFY dense_rank() OVER (ORDER BY largest DESC, class, risk) <= 20
ORDER BY largest DESC, part, horizon
