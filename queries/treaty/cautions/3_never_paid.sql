-- Treaties whose technical premium is 0, because no year reached them.
SELECT
    'These treaties paid in none of the simulated years, so a technical premium cannot price them: '
        || array_to_string(list(programme || '.' || treaty ORDER BY programme, treaty)[:6], ', ') || if(count(*) > 6, ' and more', '')
        || '. Give each a premium or a rate_on_line, or set technical_premium.minimum_rate_on_line.' AS caution
FROM (
    SELECT programme, treaty FROM treaty_terms, treaty_settings
    WHERE type NOT IN ('quota_share', 'surplus') AND coalesce(minimum_rate_on_line * "limit", 0) = 0
        AND coalesce(terms ->> 'premium', terms ->> 'premium_rate', terms ->> 'rate_on_line', terms ->> 'swing') IS NULL
)
ANTI JOIN (SELECT DISTINCT programme, treaty FROM treaty_year_closed) USING (programme, treaty)
HAVING count(*) > 0
