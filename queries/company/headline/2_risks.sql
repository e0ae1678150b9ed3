-- Capital by risk, measured from each risk's mean:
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
