-- The parts that add up to each class's payments.
SELECT
    path,
    class AS subject,
    unnest([1, 2, 3, 4]) AS place,
    unnest(['reserve', 'first_year_loss', 'later_losses', 'paid']) AS part,
    unnest([paid - ultimate_loss, one_year_loss, ultimate_loss - one_year_loss, paid]) AS amount
FROM reserve_paths
