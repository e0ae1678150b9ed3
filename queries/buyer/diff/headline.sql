-- The figures that `diff --steps` follows by default, in order: growth under each option, from the best.
SELECT 'buyer_histories.growth' AS figure, option FROM buyer_ranking ORDER BY rank, growth DESC
