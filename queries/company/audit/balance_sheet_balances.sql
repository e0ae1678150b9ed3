-- Assets equal liabilities plus own funds, at the start and at each year's end.
SELECT path, seq, 'Assets do not equal liabilities plus own funds in year ' || (day // 360 + 1) || '.' AS detail
FROM accounts_closed
WHERE investments::DECIMAL(38, 2) + recoverables IS DISTINCT FROM reserves::DECIMAL(38, 2) + risk_margin + closing_own_funds
    OR day < 360 AND opening_own_funds IS DISTINCT FROM (
        SELECT investments::DECIMAL(38, 2) + recoverables - reserves - unearned_provision - risk_margin FROM opening_balance_sheet
    )
