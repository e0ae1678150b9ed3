"""The pricing model's classes of business, as typed or from an earlier run."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.insurance.severities import Empirical, Severity
from eventsim.kernel.batches import Ints
from eventsim.kernel.scenario import Amount, Bounds, PositiveAmount, ProperFraction
from eventsim.kernel.sources import EarlierRun
from eventsim.mentions import setting

Horizon = Literal["one_year", "ultimate"]
Component = Literal["new_business", "unexpired", "reserve", "market", "operational"]
MOST_LOSS_RATIO = 10
LossRatio = Annotated[float, Bounds(at_least=0, at_most=MOST_LOSS_RATIO)]


@attrs.frozen(kw_only=True)
class Components:
    """A class's capital by source of risk, after diversification, so that the parts add up.

    new_business: Underwriting risk on the business to be written.
    unexpired: Underwriting risk on what is already written, and not yet earned.
    reserve: The risk that reserves fall short.
    market: Its share of market risk.
    operational: Its share of operational risk.
    """

    new_business: Amount = 0
    unexpired: Amount = 0
    reserve: Amount = 0
    market: Amount = 0
    operational: Amount = 0


@attrs.frozen(kw_only=True)
class PricingClass:
    """A class of business.

    capital: The capital allocated to it. Leave it out to take it from `capital_from`.
    premium: Its planned gross premium. Leave it out to take it from `capital_from`.
    expense_ratio: Its expenses, brokerage and other costs over premium. By default, those of its risks.
    reinsurance_cost_ratio: Reinsurance premium less expected recoveries, over gross premium.
    severity: Its loss curve. By default, the distribution of its claims in `capital_from`.
    limits: Limits for which to give increased limit factors, each relative to the first limit.
    deductibles: Deductibles for which to give factors, each relative to having no deductible.
    one_year_capital: In place of `capital`: the components of its one-year capital.
    ultimate_capital: In place of `capital`: the components of its ultimate capital, until all claims are settled.
    discontinued: Whether the class is no longer written. Such a class has only components of capital.
    capital_class: In place of `capital`: another class, whose ratio of capital to premium this class takes. By default
        it takes that class's loss curve too.
    planned_loss_ratio: Its plan's expected claims over premium. By default, its target loss ratio.
    """

    capital: Amount | None = None
    premium: PositiveAmount | None = None
    expense_ratio: ProperFraction | None = None
    reinsurance_cost_ratio: ProperFraction = 0.0
    severity: Severity | None = None
    limits: tuple[PositiveAmount, ...] = ()
    deductibles: tuple[Amount, ...] = ()
    one_year_capital: Components | None = None
    ultimate_capital: Components | None = None
    discontinued: bool | None = None
    capital_class: str | None = None
    planned_loss_ratio: LossRatio | None = None

    def __attrs_post_init__(self) -> None:
        if (self.capital is not None) + bool(self.components) + (self.capital_class is not None) > 1:
            raise SettingError("", "needs only one of capital, its components, and capital_class. Keep one")
        if not self.discontinued:
            return
        if not self.components:
            raise SettingError("", "is discontinued, so it needs one_year_capital or ultimate_capital. Add its reserve")
        keys = (
            "premium",
            "expense_ratio",
            "reinsurance_cost_ratio",
            "severity",
            "limits",
            "deductibles",
            "planned_loss_ratio",
        )
        written = [key for key in keys if getattr(self, key)]
        written += [f"{horizon}_capital.new_business" for horizon, each in self.components.items() if each.new_business]
        if written:
            raise SettingError(written[0], "has no meaning in a class that is discontinued. Leave it out")

    @property
    def components(self) -> dict[str, Components]:
        given = {"one_year": self.one_year_capital, "ultimate": self.ultimate_capital}
        return {horizon: each for horizon, each in given.items() if each is not None}

    def parts(self) -> list[tuple[str, str, int]]:
        """Horizon, component and amount."""
        listed = ((horizon, *part) for horizon, each in self.components.items() for part in attrs.asdict(each).items())
        return [part for part in listed if part[2]]

    def filled_from(self, other: "PricingClass") -> "PricingClass":
        """What it leaves out, it takes from its class in an earlier run."""
        keys = ["premium", "severity"] if not self.discontinued else []
        if self.capital is None and not self.components and not self.capital_class:
            keys += ["capital", "one_year_capital", "ultimate_capital"]
        return attrs.evolve(self, **{key: getattr(other, key) for key in keys if getattr(self, key) is None})


class _Unstated(str):
    """A default that can be told from the same name given in a scenario."""


@attrs.frozen(kw_only=True)
class TreatyRun(EarlierRun):
    """Class capital, premium and loss curves from a run of the treaty model, or of the company model.

    programme: For a treaty run, the programme whose capital allocation to take. A company run's capital is net of the
        programme that the company buys.
    """

    programme: str = _Unstated("gross")

    queries: ClassVar[Mapping[str, str]] = {
        "treaty": "class_capital_and_curves",
        "company": "company_capital_and_curves",
    }

    def __attrs_post_init__(self) -> None:
        if self.is_of_a_company and isinstance(self.programme, _Unstated):
            object.__setattr__(self, "programme", self._programmes[0])

    @property
    def _programmes(self) -> list[str]:
        return sorted(set(self.rows["programme"].tolist()) - {""})

    @property
    def is_of_a_company(self) -> bool:
        return "horizon" in self.rows

    @property
    def _own_rows(self) -> Ints:
        return np.flatnonzero(self.rows["programme"] == self.programme)

    def check(self) -> None:
        if self.programme not in (known := self._programmes):
            remedy = (
                f"The company's capital is under '{known[0]}'. Leave this out, or run the company with "
                f"{setting('company.programme', self.programme)}"
                if self.is_of_a_company
                else suggest(self.programme, known)
            )
            raise SettingError("programme", f"names no programme '{self.programme}'. {remedy}")
        if np.isnan(self.rows["capital"][self._own_rows]).any():
            raise SettingError(
                "run", "has too few years to give capital. Run it with more paths, or a lower capital.level"
            )

    def classes(self) -> dict[str, PricingClass]:
        rows, found = self.rows, dict[str, dict[str, Any]]()
        for at in self._own_rows:
            curve = (rows["programme"] == "") & (rows["class"] == rows["class"][at])
            sizes, claims = (tuple(rows[name][curve].tolist()) for name in ("size", "claims"))
            keys = found.setdefault(str(rows["class"][at]), {})
            keys["premium"] = None if np.isnan(rows["premium"][at]) else round(rows["premium"][at] * 100)
            keys["severity"] = Empirical(values=sizes, weights=claims) if sizes else None
            if self.is_of_a_company:
                parts = {name: round(rows[name][at] * 100) for name in attrs.fields_dict(Components)}
                keys[f"{rows['horizon'][at]}_capital"] = Components(**parts)
            else:
                keys["capital"] = round(rows["capital"][at] * 100)
        return {name: PricingClass(**keys) for name, keys in found.items()}
