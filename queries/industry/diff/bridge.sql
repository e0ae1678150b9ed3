-- The parts that add up to the industry's closing capital.
WITH totals AS (
    SELECT path, [
        {'part': 'new_capital', 'amount': sum(new_capital)},
        {'part': 'premium', 'amount': sum(premium)},
        {'part': 'expenses', 'amount': -sum(expenses)},
        {'part': 'attritional_claims', 'amount': -sum(attritional_claims)},
        {'part': 'reserve_release', 'amount': sum(reserve_release)},
        {'part': 'catastrophe_claims', 'amount': -sum(catastrophe_claims)},
        {'part': 'cover', 'amount': sum(recoveries) - sum(cover_premium)},
        {'part': 'investment', 'amount': sum(investment_income)},
        {'part': 'dividends', 'amount': -sum(dividends)},
        {'part': 'capital_raised', 'amount': sum(capital_raised)},
        {'part': 'shortfall', 'amount': sum(shortfall)},
        {'part': 'closing_capital', 'amount': arg_max(capital, day)}
    ] AS parts
    FROM industry_year_closed
    GROUP BY path
)
SELECT path, '' AS subject, unnest(range(len(parts))) AS place, unnest(parts, recursive := true) FROM totals
