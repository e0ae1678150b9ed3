-- What `diff` compares over the whole run: the reserves, their errors and their capital.
SELECT class || ' ' || name AS measure, value
FROM (
    SELECT
        class,
        reserve::DOUBLE AS reserve,
        standard_error,
        one_year_error,
        simulated_error,
        simulated_one_year_error,
        discounted_reserve,
        risk_margin,
        one_year_capital
    FROM reserve_summary
    JOIN (SELECT class, capital AS one_year_capital FROM reserve_capital WHERE horizon = 'one_year') USING (class)
) UNPIVOT (value FOR name IN (COLUMNS(* EXCLUDE (class))))
ORDER BY measure
