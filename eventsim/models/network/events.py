"""The network model's events. Each path is one shock, and each period is a year."""

from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class _InStructure(Event):
    """An event in one version of the network.

    structure: The version of the network: `given`, `xl` or `proportional`, perhaps perturbed or settled at once.
    firm: The firm.
    cedent: The firm that is reinsured.
    reinsurer: The firm that reinsures it.
    debt_id: The debt's position in its table.
    debtor: The firm that owes the debt.
    creditor: The firm to which the debt is owed.
    """

    structure: str


@immutable
class FirmDeclared(_InStructure):
    """A firm was part of the network.

    equity: Its equity, from which it pays.
    """

    firm: str
    equity: Money

    phase = Phase.OPENING
    about = ("structure", "firm")


@immutable
class ContractWritten(_InStructure):
    """A contract was in force. Its subject loss is the cedent's shock plus all that the cedent owes as a reinsurer.

    share: The reinsurer's share of the layer.
    attachment: Where the layer begins.
    layer_limit: The layer's width; NULL for no limit.
    collateral: The part of the reinsurer's equity pledged to it.
    """

    contract_id: int
    cedent: str
    reinsurer: str
    share: float
    attachment: Money
    layer_limit: Money | None
    collateral: Money

    phase = Phase.OPENING
    about = ("structure", "cedent", "reinsurer")


@immutable
class ShockArrived(Event):
    """A firm's own policyholders claimed.

    firm: The firm.
    amount: Their claims.
    """

    firm: str
    amount: Money

    about = ("day", "firm")


@immutable
class ClaimInflated(Event):
    """A firm reported a larger loss to its reinsurers than it had suffered.

    firm: The firm.
    amount: What it added to the subject loss of its contracts.
    """

    firm: str
    amount: Money

    about = ("day", "firm")


@immutable
class DebtIncurred(Event):
    """One firm came to owe another a fixed amount, at the end of this period.

    debt_id: The debt's position in its table.
    debtor: The firm that owes the debt.
    creditor: The firm to which the debt is owed.
    amount: The debt.
    """

    debt_id: int
    debtor: str
    creditor: str
    amount: Money

    about = ("day", "debtor", "creditor")


@immutable
class DebtFellDue(_InStructure):
    """A debt fell due, and was included in the clearing. The cause is the debt.

    amount: The debt.
    """

    debt_id: int
    debtor: str
    creditor: str
    amount: Money

    about = ("day", "structure", "debtor", "creditor")


@immutable
class DebtPaid(_InStructure):
    """A firm made a payment on a debt. The cause is the debt.

    amount: What it paid.
    """

    debt_id: int
    debtor: str
    creditor: str
    amount: Money

    about = ("day", "structure", "debtor", "creditor")


@immutable
class LiabilityArose(_InStructure):
    """A reinsurer became liable under a contract. The cause is the largest contribution to the subject loss.

    amount: What it owes for the period.
    capped: Whether the layer's limit was reached.
    """

    contract_id: int
    cedent: str
    reinsurer: str
    amount: Money
    capped: bool

    about = ("day", "structure", "cedent", "reinsurer")


@immutable
class PaymentMade(_InStructure):
    """A reinsurer made a payment on a liability. The cause is the liability.

    amount: What it paid.
    from_collateral: The part that came from collateral.
    """

    contract_id: int
    cedent: str
    reinsurer: str
    amount: Money
    from_collateral: Money

    about = ("day", "structure", "cedent", "reinsurer")


@immutable
class FirmDefaulted(_InStructure):
    """A firm could not pay all that it owed. Its cause is its largest liability or debt.

    unpaid: What it did not pay.
    default_cost: What was lost in the default.
    """

    firm: str
    unpaid: Money
    default_cost: Money

    about = ("day", "structure", "firm")


@immutable
class NetworkDiagnosed(_InStructure):
    """The contracts were examined for spirals.

    spectral_radius: The spectral radius of the matrix of shares, with all layers together.
    unique_solution: Whether every shock has only one fixed point, because no cycle can pass on 100%.
    """

    spectral_radius: float
    unique_solution: bool

    phase = Phase.CLOSING
    about = ("structure",)


@immutable
class CycleFound(_InStructure):
    """A firm lies on a cycle that can pass on all, or nearly all, of a loss.

    closed: Whether the cycle can pass on a full 100%.
    """

    firm: str
    closed: bool

    phase = Phase.CLOSING
    about = ("structure", "firm")


@immutable
class FixedPointsCompared(_InStructure):
    """A firm's outcome for a period differs between the least and the greatest fixed point, from the same opening
    equity.

    least_owed: What it owes at the least fixed point.
    least_paid: What it pays at the least fixed point.
    least_received: What it receives at the least fixed point.
    least_end_equity: Its end equity at the least fixed point.
    greatest_owed: What it owes at the greatest fixed point.
    greatest_paid: What it pays at the greatest fixed point.
    greatest_received: What it receives at the greatest fixed point.
    greatest_end_equity: Its end equity at the greatest fixed point.
    """

    firm: str
    least_owed: Money
    least_paid: Money
    least_received: Money
    least_end_equity: Money
    greatest_owed: Money
    greatest_paid: Money
    greatest_received: Money
    greatest_end_equity: Money

    phase = Phase.CLOSING
    about = ("day", "structure", "firm")


@immutable
class DebtsTotalled(_InStructure):
    """The part of a firm's account for a period that is fixed debts.

    debts_owed: The fixed debts that it owed.
    debts_due: The fixed debts that were owed to it.
    """

    firm: str
    debts_owed: Money
    debts_due: Money

    phase = Phase.CLOSING
    about = ("day", "structure", "firm")


@immutable
class PeriodSettled(_InStructure):
    """The period's liabilities were cleared."""

    phase = Phase.CLOSING
    about = ("day", "structure")


@immutable
class FirmPeriodClosed(_InStructure):
    """A firm's account for a period: end_equity = equity - shock - paid + received - default_cost.

    equity: Its equity at the start of the period.
    shock: Its policyholders' claims.
    owed: What it owed as a reinsurer, and on debts.
    paid: What it paid of the amount owed.
    due: What its reinsurers and debtors owed it.
    received: What its reinsurers and debtors paid it.
    default_cost: What was lost if it defaulted.
    end_equity: Its equity at the end of the period. A negative amount is claims that it cannot cover.
    """

    firm: str
    equity: Money
    shock: Money
    owed: Money
    paid: Money
    due: Money
    received: Money
    default_cost: Money
    end_equity: Money

    phase = Phase.CLOSING
    about = ("day", "structure", "firm")
