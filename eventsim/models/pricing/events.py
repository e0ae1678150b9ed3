"""The pricing model's events."""

from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class ComponentGiven(Event):
    """A part of a class's capital was stated.

    class_name: The class.
    horizon: `one_year` or `ultimate`.
    component: Its source of risk.
    amount: The capital.
    counted: Whether it counts towards capital, under `capital_horizon` and `capital_components`.
    discontinued: Whether the class is no longer written.
    """

    class_name: str
    horizon: str
    component: str
    amount: Money
    counted: bool
    discontinued: bool

    phase = Phase.OPENING
    about = ("class_name", "horizon", "component")


@immutable
class CapitalSpread(Event):
    """A class took on part of the capital of the discontinued classes.

    class_name: The class.
    amount: What it took on.
    """

    class_name: str
    amount: Money

    phase = Phase.OPENING
    about = ("class_name",)


@immutable
class LossRatioPlanned(Event):
    """A class's planned loss ratio was stated.

    class_name: The class.
    loss_ratio: Expected claims over premium.
    """

    class_name: str
    loss_ratio: float

    phase = Phase.OPENING
    about = ("class_name",)


@immutable
class CapitalAllocated(Event):
    """A class was given its capital.

    class_name: The class.
    capital: Its capital.
    premium: Its planned premium.
    source_digest: The digest of the run that the capital came from, if it did.
    """

    class_name: str
    capital: Money
    premium: Money
    source_digest: str | None

    phase = Phase.OPENING
    about = ("class_name",)


@immutable
class ClassMapped(Event):
    """A pricing class was put under a capital class.

    class_name: The pricing class.
    capital_class: The class that holds its capital.
    capital_ratio: That class's capital over its planned premium.
    premium: The pricing class's part of that premium, if it is given.
    """

    class_name: str
    capital_class: str
    capital_ratio: float
    premium: Money | None

    phase = Phase.OPENING
    about = ("class_name",)


@immutable
class FactorsRequested(Event):
    """A class without capital asked for limit or deductible factors.

    class_name: The class.
    """

    class_name: str

    phase = Phase.OPENING
    about = ("class_name",)


@immutable
class RiskSubmitted(Event):
    """A risk was put forward.

    risk: Its name.
    class_name: Its class.
    model_premium: The premium that the pricing model gives.
    actual_premium: The premium at which the risk is written.
    target_loss_ratio: Expected claims over the model premium.
    fixed_costs: Expenses, brokerage and other costs given as amounts.
    brokerage_rate: Brokerage as a share of premium.
    reinsurance_cost: Its own net cost of reinsurance.
    """

    risk: str
    class_name: str
    model_premium: Money
    actual_premium: Money
    target_loss_ratio: float
    fixed_costs: Money
    brokerage_rate: float
    reinsurance_cost: Money

    about = ("risk",)


@immutable
class LayerRated(Event):
    """A risk's layer was rated on its class's loss curve.

    risk: The risk's name.
    class_name: The risk's class.
    attachment: Where the layer begins.
    layer_limit: The layer's width; NULL for no limit.
    expected_share: The layer's share of the curve's mean.
    capital_factor: The layer's share of the class's variance, over its share of the mean. It multiplies the class's
        ratio of capital to premium.
    """

    risk: str
    class_name: str
    attachment: Money
    layer_limit: Money | None
    expected_share: float
    capital_factor: float

    about = ("risk",)


@immutable
class RiskPriced(Event):
    """A risk's return on capital was worked out.

    risk: Its name.
    class_name: Its class.
    premium: Its actual premium.
    expected_claims: Model premium times the target loss ratio.
    costs: Expenses, brokerage and other costs.
    reinsurance_cost: The cost of reinsurance that was deducted.
    capital: Its share of the class's capital.
    expected_return: Premium less claims, costs and reinsurance cost.
    premium_for_target: The premium that would earn the target return; NULL if none would.
    within_appetite: Whether it earns the minimum return.
    """

    risk: str
    class_name: str
    premium: Money
    expected_claims: Money
    costs: Money
    reinsurance_cost: Money
    capital: Money
    expected_return: Money
    premium_for_target: Money | None
    within_appetite: bool

    about = ("risk",)


@immutable
class ClassTargetSet(Event):
    """The ratios at which a class earns the target return.

    class_name: The class.
    target_combined_ratio: Claims and costs over premium.
    expense_ratio: Costs over premium; NULL if it is not given and the class has no risks.
    """

    class_name: str
    target_combined_ratio: float
    expense_ratio: float | None

    about = ("class_name",)


@immutable
class FactorDerived(Event):
    """A limit or deductible factor was read off a class's loss curve.

    class_name: The class.
    kind: `limit` or `deductible`.
    amount: The limit or the deductible.
    factor: The expected loss, relative to the expected loss at the first limit with no deductible.
    """

    class_name: str
    kind: str
    amount: Money
    factor: float

    about = ("class_name", "kind", "amount")
