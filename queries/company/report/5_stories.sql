-- What the year that sets the capital looks like: each story's share of such years, and its mean losses beyond those expected.
-- chart: bars label=story value=end start=start colour=risk
-- end: Loss beyond the mean (currency)
FROM {{ stacked_stories('one_year') }}
