-- their highest combined ratio after the warm-up
SELECT path, max(combined_ratio) FILTER (NOT warmup) AS badness FROM industry_years GROUP BY path
