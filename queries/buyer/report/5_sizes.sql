-- What insurance adds to growth, by the company's size, with a 95% interval for the best option. The result depends on ruin_equity.
-- chart: lines x=capital y=lift low=lift_low high=lift_high colour=option y_rule=no_lift
-- scaled: company.capital 0.5 1 2.5 5
-- capital: Capital at the start (currency)
-- lift: Added growth a year (%)
SELECT
    option, capital, lift, lift - 1.96 * lift_se * if(lift = max(lift) OVER (), 1, NULL) AS lift_low, 2 * lift - lift_low AS lift_high,
    0.0::DOUBLE AS no_lift
FROM buyer_growth JOIN buyer_settings USING (run)
WHERE option <> 'uninsured'
QUALIFY row_number() OVER (ORDER BY lift DESC, option) <= 6
ORDER BY deductible, option
