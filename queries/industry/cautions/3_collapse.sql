-- Years in which hardly anything was insured.
SELECT printf(
    'In %.1f%% of the years, under a tenth of the exposure was insured, so the rate in those years is only what the last buyers '
    || 'would pay. Check in the view industry_years whether insurers failed, paid out their capital or asked too high a price.',
    100 * avg((cover_share < 0.1)::INTEGER)
) AS caution
FROM industry_year_closed
HAVING avg((cover_share < 0.1)::INTEGER) > 0.01
