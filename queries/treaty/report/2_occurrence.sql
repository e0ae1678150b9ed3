-- Loss from the year's worst event by return period (OEP), gross and net.
-- chart: lines x=return_period y=loss colour=programme log=x
-- return_period: Return period (years)
-- loss: Loss (currency)
-- behind: loss = exceedance.loss where programme, basis=occurrence, return_period
SELECT programme, return_period, loss
FROM exceedance
WHERE basis = 'occurrence' AND return_period <= 1000
ORDER BY programme <> 'gross', programme, return_period
