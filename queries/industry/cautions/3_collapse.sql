-- Years in which hardly anything was insured.
SELECT printf(
    'In %.1f%% of the years under a tenth of the exposure was insured, so the rate there is only what the last buyers '
    || 'would pay. See in industry_years whether insurers failed or paid their capital out, or else ask too much.',
    100 * avg((cover_share < 0.1)::INTEGER)
) AS caution
FROM industry_year_closed
HAVING avg((cover_share < 0.1)::INTEGER) > 0.01
