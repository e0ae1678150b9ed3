-- Capital by risk, measured from each risk's mean:
-- behind: stand_alone, allocated = risk_capital.* where horizon=one_year, risk
-- behind: ultimate_alone = risk_capital.stand_alone where horizon=ultimate, risk
-- behind: ultimate_allocated = risk_capital.allocated where horizon=ultimate, risk
SELECT
    risk,
    max(stand_alone) FILTER (horizon = 'one_year') AS stand_alone,
    max(allocated) FILTER (horizon = 'one_year') AS allocated,
    max(stand_alone) FILTER (horizon = 'ultimate') AS ultimate_alone,
    max(allocated) FILTER (horizon = 'ultimate') AS ultimate_allocated
FROM risk_capital
GROUP BY risk
HAVING max(abs(stand_alone) + abs(allocated)) >= 0.005
ORDER BY list_position(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational'], risk)
