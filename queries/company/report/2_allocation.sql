-- The capital before expected profit, allocated to the risks, with 95% intervals.
-- chart: bars label=risk value=allocated low=allocated_low high=allocated_high colour=horizon
-- allocated: Allocated capital (currency)
-- behind: * = risk_capital.* where horizon, risk
SELECT risk, horizon, allocated, allocated_low, allocated_high
FROM risk_capital
WHERE abs(stand_alone) + abs(allocated) >= 0.005
ORDER BY list_position(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational'], risk), horizon
