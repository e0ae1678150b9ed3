-- The recommendation:
SELECT unnest(['Best', 'Cannot be told apart from', 'ruin_equity', 'It flips, above', 'It flips, below']) AS question, unnest([
    coalesce(option, 'none is within the cap on ruin'), coalesce(tied_with, 'none'), format('{:,.2f}', ruin_equity::DOUBLE),
    coalesce(format('{:,.2f}', flips_above) || ', to ' || option_above, 'never'),
    coalesce(if(flips_below < 1, format('{:.3g}', flips_below), format('{:,.2f}', flips_below)) || ', to ' || option_below, 'never')
]) AS answer
FROM buyer_recommendation
