-- The capital before expected profit, allocated to the risks.
-- chart: bars label=risk value=allocated colour=horizon
-- allocated: Allocated capital (currency)
SELECT risk, horizon, allocated
FROM risk_capital
WHERE abs(stand_alone) + abs(allocated) >= 0.005
ORDER BY list_position(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational'], risk), horizon
