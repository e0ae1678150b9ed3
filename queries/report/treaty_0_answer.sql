-- The gross loss averages {mean} a year.
-- model: treaty
SELECT mean FROM treaty_summary WHERE programme = 'gross'
