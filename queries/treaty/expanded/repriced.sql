-- Treaties whose premiums the parent run worked out from all its years.
SELECT
    'A single year is not enough to price ' || array_to_string(list(programme || '.' || treaty ORDER BY programme, treaty)[:6], ', ') || if(count(*) > 6, ' and more', '')
        || '. Read premiums and results from the parent run.' AS caution
FROM treaty_layers WHERE premium_basis = 'burning_cost' HAVING count(*) > 0
