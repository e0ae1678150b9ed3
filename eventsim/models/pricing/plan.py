"""The plan: which classes hold capital, how much of it counts, and for what premium."""

import functools
from collections.abc import Collection, Iterator, Mapping
from typing import Literal

import attrs

from eventsim.errors import SettingError, suggest
from eventsim.insurance.money import split
from eventsim.insurance.severities import Severity
from eventsim.mentions import setting
from eventsim.models.pricing.classes import PricingClass

Discontinued = Literal["excluded", "spread_by_capital", "spread_by_premium"]


@attrs.frozen(eq=False)
class Plan:
    """`classes` are those `typed`, filled in from any treaty run."""

    classes: Mapping[str, PricingClass]
    typed: Mapping[str, PricingClass]
    with_risks: Collection[str]
    chosen_horizon: str | None
    chosen_components: Collection[str] | None
    discontinued_capital: Discontinued | None

    @functools.cached_property
    def _horizons(self) -> set[str]:
        return {horizon for each in self.classes.values() for horizon in each.components}

    @property
    def horizon(self) -> str | None:
        return self.chosen_horizon or min(self._horizons, default=None)

    def counts(self, horizon: str, component: str) -> bool:
        return horizon == self.horizon and (self.chosen_components is None or component in self.chosen_components)

    def own_capital(self, name: str) -> int | None:
        business = self.classes[name]
        if not business.components:
            return business.capital
        return sum(amount for horizon, component, amount in business.parts() if self.counts(horizon, component))

    def _members(self, name: str) -> list[PricingClass]:
        return [each for each in self.classes.values() if each.capital_class == name]

    def premium(self, name: str) -> int | None:
        """A capital class that gives none has the sum of its pricing classes'."""
        premiums = [each.premium or 0 for each in self._members(name)]
        return self.classes[name].premium or (sum(premiums) if premiums and all(premiums) else None)

    def curve(self, name: str) -> Severity | None:
        business = self.classes[name]
        return business.severity or self.classes[business.capital_class or name].severity

    def gives_only_factors(self, name: str) -> bool:
        business, typed = self.classes[name], self.typed.get(name, PricingClass())
        lacks = self.own_capital(name) is None or self.premium(name) is None
        priced = typed.capital is not None or typed.components or typed.capital_class or self._members(name)
        return bool(business.limits or business.deductibles) and lacks and not priced and name not in self.with_risks

    @functools.cached_property
    def capital_classes(self) -> list[str]:
        holding = (name for name, each in self.classes.items() if not each.capital_class and not each.discontinued)
        return [name for name in holding if not self.gives_only_factors(name)]

    @functools.cached_property
    def _orphaned(self) -> int:
        return sum(self.own_capital(name) or 0 for name, each in self.classes.items() if each.discontinued)

    @functools.cached_property
    def spread(self) -> dict[str, int]:
        """What each capital class takes on of the discontinued classes' capital."""
        if self.discontinued_capital in (None, "excluded") or not self._orphaned:
            return {}
        weight = self.own_capital if self.discontinued_capital == "spread_by_capital" else self.premium
        weights = [max(weight(name) or 0, 0) for name in self.capital_classes]
        if not any(weights):
            raise SettingError(
                "discontinued_capital", 'has no class with capital to spread it over. Make it "excluded"'
            )
        return dict(zip(self.capital_classes, split(self._orphaned, weights, sum(weights)), strict=True))

    def capital(self, name: str) -> int:
        return (self.own_capital(name) or 0) + self.spread.get(name, 0)

    def check(self) -> None:
        if not self.classes:
            raise SettingError("classes", "is empty. Add a class, or capital_from")
        self._check_choices()
        for name, business in self.classes.items():
            self._check_mapping(name, business)
            if business.components and self.horizon not in business.components:
                raise SettingError(f"classes.{name}.{self.horizon}_capital", "is missing. Add it")
            has_plan = business.premium if business.capital_class else name in self.capital_classes
            if business.planned_loss_ratio is not None and not has_plan:
                needed = "a premium" if business.capital_class else "capital and a premium"
                raise SettingError(
                    f"classes.{name}.planned_loss_ratio", f"has no plan to apply to. Give the class {needed}"
                )
            curve = self.curve(name)
            if curve is None and (business.limits or business.deductibles):
                raise SettingError(f"classes.{name}.severity", "is missing. Limits and deductibles need a loss curve")
            if curve and business.deductibles and not business.limits and curve.tail_index <= 1:
                raise SettingError(f"classes.{name}.limits", "is needed, because the loss curve has no finite mean")
        for name in self.capital_classes:
            if self.own_capital(name) is None:
                others = [each for each in self.classes if each not in self.typed]
                hint = f". {suggest(name, others)}" if others else ""
                raise SettingError(f"classes.{name}.capital", f"is missing. Add it{hint}")
            if (premium := self.premium(name)) is None:
                raise SettingError(f"classes.{name}.premium", "is missing. Add it")
            if sum(each.premium or 0 for each in self._members(name)) > premium:
                raise SettingError(
                    f"classes.{name}.premium",
                    "is less than the total premium of its pricing classes. Correct one of the premiums",
                )
        _ = self.spread

    def _check_choices(self) -> None:
        for key, choice in (("capital_horizon", self.chosen_horizon), ("capital_components", self.chosen_components)):
            if choice is not None and not self._horizons:
                raise SettingError(key, "has nothing to choose from. Give classes one_year_capital or ultimate_capital")
        if self.chosen_horizon is None and len(self._horizons) > 1:
            raise SettingError("capital_horizon", 'is needed, as both are given. Make it "one_year" or "ultimate"')
        if self.chosen_components is not None and not self.chosen_components:
            raise SettingError("capital_components", "is empty. Name at least one")
        if self.discontinued_capital and not any(each.discontinued for each in self.classes.values()):
            raise SettingError(
                "discontinued_capital", f"has no class to apply to. Give one {setting('discontinued', True)}"
            )

    def _check_mapping(self, name: str, business: PricingClass) -> None:
        if (target := business.capital_class) is None:
            return
        key = f"classes.{name}.capital_class"
        if target not in self.classes:
            raise SettingError(key, f"names no class '{target}'. {suggest(target, self.classes)}")
        if self.classes[target].capital_class or self.classes[target].discontinued:
            raise SettingError(
                key, f"names '{target}', which holds no capital for new business. Name a class that does"
            )

    def warnings(self, net: bool) -> Iterator[str]:
        whole = [name for name in self.capital_classes if not self.classes[name].components]
        if whole and (self.chosen_horizon or self.chosen_components):
            yield (
                f"The capital of {', '.join(whole)} has no components, so all of it counts, whichever horizon and "
                "components are chosen."
            )
        if self._orphaned and self.discontinued_capital is None:
            yield (
                "No risk earns a return on the discontinued classes' capital. Set discontinued_capital to say how that "
                "capital is treated."
            )
        for name, business in self.classes.items():
            holder = self.classes[business.capital_class or name]
            if net and holder.reinsurance_cost_ratio and not business.reinsurance_cost_ratio:
                yield (
                    f"{name} does not take on the reinsurance_cost_ratio of {business.capital_class}. Give it a "
                    "reinsurance_cost_ratio of its own."
                )
