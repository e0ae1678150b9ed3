"""Who pays what, once liabilities are known: collateral first, then pro rata.

After Eisenberg and Noe, "Systemic Risk in Financial Systems", with the default costs of Rogers and
Veraart, "Failure and Rescue in an Interbank Network". The result is the greatest clearing vector.
"""

import attrs
import numpy as np

from eventsim.insurance.contagion import Contracts, least_subjects
from eventsim.insurance.grouping import Groups, totals
from eventsim.kernel.batches import Bools, Floats, Ints
from eventsim.kernel.scenario import Fraction

_ROUNDS_TO_THE_CENT = 60


@attrs.frozen(kw_only=True)
class DefaultCosts:
    """What is lost when a firm defaults.

    on_equity: The share of the firm's equity that is lost.
    on_receipts: The share that is lost of what the firm collects from its own reinsurers.
    """

    on_equity: Fraction = 0.0
    on_receipts: Fraction = 0.0


@attrs.frozen(eq=False)
class Debts:
    """In cents. Firms are positions."""

    debtor: Ints
    creditor: Ints
    amount: Ints
    collateral: Ints


@attrs.frozen(eq=False)
class Clearing:
    """By debt, `paid` and the part of it that was `secured`; by firm, `defaulted` and what that `cost`."""

    paid: Ints
    secured: Ints
    defaulted: Bools
    cost: Ints


def clear(debts: Debts, equity: Ints, costs: DefaultCosts) -> Clearing:
    firms, debtor, creditor = len(equity), debts.debtor, debts.creditor
    funds = np.maximum(equity, 0)
    secured = np.minimum(debts.amount, debts.collateral)
    if (
        totals(debtor, secured, firms) > funds
    ).any():  # collateral is part of equity, and earlier losses may have eaten into it
        secured = _pro_rata(np.minimum(funds, totals(debtor, secured, firms)), debtor, secured)
    unsecured = Debts(debtor, creditor, debts.amount - secured, secured)
    free, collected = funds - totals(debtor, secured, firms), totals(creditor, secured, firms)
    owed = totals(debtor, unsecured.amount, firms)
    shortfall, defaulted = _least_shortfall(unsecured, free, collected, costs)
    paid = _part_paid(unsecured, owed, owed - shortfall)

    def means(payments: Ints) -> tuple[Ints, Ints]:
        receipts = collected + totals(creditor, payments, firms)
        cost = np.where(defaulted, np.rint(costs.on_equity * free + costs.on_receipts * receipts), 0).astype(np.int64)
        return np.where(defaulted, np.minimum(free + receipts - cost, owed), owed), cost

    # Payments were rounded down, so lower them until each firm can make its own, then hand out the odd cents.
    for _ in range(_ROUNDS_TO_THE_CENT):
        lower = np.minimum(paid, _part_paid(unsecured, owed, means(paid)[0]))
        if (lower == paid).all():
            break
        paid = lower
    able, cost = means(paid)
    short = np.flatnonzero(defaulted[debtor])
    paid[short] += _pro_rata(
        np.maximum(able - totals(debtor, paid, firms), 0), debtor[short], (unsecured.amount - paid)[short]
    )
    defaulted &= totals(debtor, paid, firms) < owed
    return Clearing(paid + secured, secured, defaulted, cost * defaulted)


def _least_shortfall(debts: Debts, free: Ints, collected: Ints, costs: DefaultCosts) -> tuple[Floats, Bools]:
    """What a firm fails to pay is a layer of what it fails to collect, so shortfalls spread as liabilities do."""
    firms = len(free)
    owed, due = totals(debts.debtor, debts.amount, firms), collected + totals(debts.creditor, debts.amount, firms)
    # Liabilities are rounded contract by contract, which must not make a firm that passes all on default.
    rounding = np.bincount(debts.debtor, minlength=firms) + np.bincount(debts.creditor, minlength=firms) + 1e-13 * owed
    cushion = (free + due - owed).astype(np.float64)
    cushion[(cushion < 0) & (cushion >= -rounding * (due > 0))] = 0
    live = debts.amount > 0
    debtor, creditor = debts.debtor[live], debts.creditor[live]
    portion = debts.amount[live] / owed[debtor]
    defaulted = np.zeros(firms, bool)
    for _ in range(firms + 1):
        slope = np.where(defaulted, 1 - costs.on_receipts, 1.0)
        margin = cushion - defaulted * (costs.on_equity * free + costs.on_receipts * due)
        at_once, attachment = np.maximum(-margin, 0), np.maximum(margin, 0) / np.maximum(slope, 1e-300)
        chain = Contracts(debtor, creditor, portion * slope[debtor], attachment[debtor], due[debtor] + 0.0)
        missed = least_subjects(chain, np.bincount(creditor, portion * at_once[debtor], firms).astype(np.float64))
        failing = defaulted | ((missed > cushion + 0.5) & (owed > 0))
        if (failing == defaulted).all() or costs == DefaultCosts():
            break
        defaulted = failing
    return np.clip(slope * missed - margin, 0, owed) * failing, failing


def _part_paid(debts: Debts, owed: Ints, able: Floats | Ints) -> Ints:
    rate = (able / np.maximum(owed, 1))[debts.debtor]
    return np.where(rate >= 1, debts.amount, np.floor(debts.amount * rate).astype(np.int64))


def _pro_rata(amounts: Ints, debtor: Ints, weights: Ints) -> Ints:
    debtors = Groups.of(debtor)
    return debtors.shared_out(amounts[debtor[debtors.first_rows]], weights)
