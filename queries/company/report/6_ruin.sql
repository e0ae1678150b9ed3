-- What ruins the company: each story's share of the ruined paths, and its mean losses until then.
-- chart: bars label=story value=end start=start colour=risk
-- end: Loss (currency)
FROM {{ stacked_stories('ruin') }}
