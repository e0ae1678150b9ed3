-- The gross loss averages {mean} a year.
-- behind: mean = treaty_summary.mean where programme=gross
SELECT mean FROM treaty_summary WHERE programme = 'gross'
