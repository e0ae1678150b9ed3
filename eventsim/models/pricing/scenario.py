"""The pricing model's scenario."""

import functools
from collections.abc import Mapping
from typing import Annotated, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.kernel.scenario import Bounds, Scenario
from eventsim.mentions import Message, setting
from eventsim.models.pricing.classes import Component, Horizon, PricingClass, TreatyRun
from eventsim.models.pricing.plan import Discontinued, Plan
from eventsim.models.pricing.risks import Risk, RiskTable

Return = Annotated[float, Bounds(at_least=-1, at_most=10)]
_LEAST_LAYER_SHARE = 1e-8


@attrs.frozen(kw_only=True)
class PricingScenario(Scenario):
    """Classes with their capital, and risks to price.

    target_return_on_capital: The return that `premium_for_target` and the target loss ratios earn. It is not needed for
        limit and deductible factors alone.
    minimum_return_on_capital: The lowest return that is within appetite. By default, the target.
    capital_basis: The premium to which a class's capital ratio is applied.
    reinsurance_basis: `net` takes the cost of reinsurance off the return; `gross` does not.
    capital_from: A run of the treaty or the company model, which supplies what `classes` leaves out.
    risk_table: A file of risks, in addition to those in `risks`.
    capital_horizon: Whether to use the classes' one-year or ultimate capital, if both are given. For a company run it
        is `one_year` by default.
    capital_components: The components that count. By default, all.
    discontinued_capital: What becomes of the capital of classes no longer written. By default it is `excluded`.
    """

    target_return_on_capital: Return | None = None
    minimum_return_on_capital: Return | None = None
    capital_basis: Literal["actual_premium", "model_premium"] = "actual_premium"
    reinsurance_basis: Literal["gross", "net"] = "gross"
    capital_from: TreatyRun | None = None
    classes: Mapping[str, PricingClass] = attrs.field(factory=dict)
    risks: Mapping[str, Risk] = attrs.field(factory=dict)
    risk_table: RiskTable | None = None
    capital_horizon: Horizon | None = None
    capital_components: tuple[Component, ...] | None = None
    discontinued_capital: Discontinued | None = None

    def __attrs_post_init__(self) -> None:
        if self.path_count != 1:
            raise SettingError("paths", "must be 1, because pricing uses no random numbers. Leave it out")

    @functools.cached_property
    def _taken(self) -> dict[str, PricingClass]:
        return self.capital_from.classes() if self.capital_from else {}

    @functools.cached_property
    def _left_out(self) -> list[str]:
        """Classes of the earlier run that have no premium to set their capital against, and that nothing here names."""
        named = {*self.classes, *(risk.class_ for risk in self.all_risks.values())}
        named |= {each.capital_class for each in self.classes.values() if each.capital_class}
        unwritten = [name for name, each in self._taken.items() if each.premium is None and name not in named]
        return unwritten if len(unwritten) < len({*self._taken, *self.classes}) else []

    @functools.cached_property
    def all_classes(self) -> dict[str, PricingClass]:
        found = {name: each for name, each in self._taken.items() if name not in self._left_out}
        for name in self._left_out if self.discontinued_capital else ():
            if (unwritten := self._taken[name]).components:
                found[name] = attrs.evolve(unwritten, discontinued=True, severity=None)
        return found | {
            name: each.filled_from(found[name]) if name in found else each for name, each in self.classes.items()
        }

    @functools.cached_property
    def all_risks(self) -> dict[str, Risk]:
        return {**self.risks, **(self.risk_table.risks() if self.risk_table else {})}

    @functools.cached_property
    def plan(self) -> Plan:
        with_risks = {risk.class_ for risk in self.all_risks.values()}
        usual_horizon = "one_year" if self.capital_from and self.capital_from.is_of_a_company else None
        choices = (self.capital_horizon or usual_horizon, self.capital_components, self.discontinued_capital)
        return Plan(self.all_classes, self.classes, with_risks, *choices)

    def check(self) -> None:
        self.plan.check()
        if self.plan.capital_classes and self.target_return_on_capital is None:
            raise SettingError("target_return_on_capital", "is missing. Add it")
        for name, risk in self.risks.items():
            if risk.class_ not in self.all_classes:
                raise SettingError(
                    f"risks.{name}.class", f"names no class '{risk.class_}'. {suggest(risk.class_, self.all_classes)}"
                )
            if risk.is_layer and self.plan.curve(risk.class_) is None:
                raise SettingError(
                    f"classes.{risk.class_}.severity", f"is missing. The layer of '{name}' needs a loss curve"
                )
        if table := self.risk_table:
            table.refuse(
                ~np.isin(table.rows["class_"], list(self.all_classes)),
                "there is no class '{class_}'. Add it to `classes`",
            )
            table.refuse(
                np.isin(table.rows["risk"], list(self.risks)), "the risk '{risk}' is also in `risks`. Rename one"
            )
        for name, risk in self.all_risks.items():
            self._check_risk(name, risk)

    def _check_risk(self, name: str, risk: Risk) -> None:
        if self.all_classes[risk.class_].discontinued:
            raise SettingError(f"classes.{risk.class_}", f"is discontinued, but '{name}' is in it. Correct one")
        if not risk.is_layer or (curve := self.plan.curve(risk.class_)) is None:
            return
        if curve.tail_index <= 2:
            raise SettingError(
                f"classes.{risk.class_}.severity",
                f"has no finite variance, which is needed to allocate capital to the layer of '{name}'. Give it a "
                "maximum",
            )
        if not risk.shares_of(curve)[0] > _LEAST_LAYER_SHARE:
            raise SettingError(
                f"classes.{risk.class_}.severity",
                f"does not reach the layer of '{name}'. Extend the curve, or correct the attachment",
            )

    def warnings(self) -> list[str]:
        found = list(self.plan.warnings(net=self.reinsurance_basis == "net"))
        if left_out := [name for name in self._left_out if name not in self.all_classes]:
            remedy = " To spread its capital over the others, set discontinued_capital." * any(
                self._taken[name].components for name in left_out
            )
            found.append(f"A class without a premium is left out, with its capital: {', '.join(left_out)}.{remedy}")
        costs = [each.reinsurance_cost for each in self.all_risks.values()]
        if self.reinsurance_basis == "gross" and any(
            [*costs, *(each.reinsurance_cost_ratio for each in self.classes.values())]
        ):
            found.append(
                Message(
                    f"Reinsurance costs are given, but not deducted. Set {setting('reinsurance_basis', 'net')} to "
                    "deduct them."
                )
            )
        layered = {risk.class_ for risk in self.all_risks.values() if risk.is_layer}
        if flat := sorted(name for name in layered if self.plan.curve(name) is None):
            found.append(
                f"A risk's layer does not affect its capital in {', '.join(flat)}, because there is no loss curve. Add "
                "a severity."
            )
        return found
