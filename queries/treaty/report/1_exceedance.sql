-- Annual loss by return period (AEP), gross and net.
-- chart: lines x=return_period y=loss colour=programme log=x
-- sweep: yes
-- return_period: Return period (years)
-- loss: Loss (currency)
-- behind: loss = exceedance.loss where programme, basis=aggregate, return_period
SELECT programme, return_period, loss
FROM exceedance
WHERE basis = 'aggregate' AND return_period <= 1000
ORDER BY programme <> 'gross', programme, return_period
