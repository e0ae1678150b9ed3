"""What a scenario may ask of the markets, and a fork change in them or do to them."""

from typing import Annotated

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.economy import Economy
from eventsim.insurance.ledger import Assets
from eventsim.insurance.markets import MarketsShocked
from eventsim.insurance.payments import Rate
from eventsim.kernel.scenario import Bounds

Change = Annotated[float, Bounds(at_least=-1, at_most=10)]
_NO_DURATION = "assets.bond_duration", "is missing, and the interest rate moves. Add it"


def _has_bonds_of_no_duration(assets: Assets | None) -> bool:
    return bool(assets and assets.bonds and assets.bond_duration is None)


def check_bonds(economy: Economy, assets: Assets | None) -> None:
    moves = "interest" in economy.given or (economy.interest and economy.interest.volatility)
    if "bonds" in economy.given:
        if assets and assets.bonds and assets.bond_duration is not None:
            raise SettingError("assets.bond_duration", "cannot go with scenarios of the bonds' returns. Keep one")
    elif moves and _has_bonds_of_no_duration(assets):
        raise SettingError(*_NO_DURATION)


def check_change_of_economy(economy: Economy, earlier: Economy, assets: Assets | None) -> None:
    for name in ("interest", "inflation"):
        now, before = getattr(economy, name), getattr(earlier, name)
        if now != before and name in economy.given:
            remedy = "Inject a MarketsShocked instead"
            raise SettingError(f"economy.{name}", f"cannot change midway, since a file gives it. {remedy}")
        if before and not now:
            raise SettingError(f"economy.{name}", "cannot be taken away midway. Set its rate and its volatility to 0")
    if economy.opening_interest != earlier.opening_interest and _has_bonds_of_no_duration(assets):
        raise SettingError(*_NO_DURATION)


@attrs.frozen(kw_only=True)
class MarketsShock:
    """A move in the markets, on top of the year's own chance.

    equities: The change in the value of equities, such as -0.4.
    bonds: That of bonds, as when spreads widen.
    interest: What is added to the interest rate from then on, such as 0.02.
    inflation: A further rise in prices, such as 0.05.
    """

    equities: Change = 0.0
    bonds: Change = 0.0
    interest: Rate = 0.0
    inflation: Rate = 0.0

    def on_assets(self, assets: Assets | None, day: int) -> MarketsShocked:
        if not any(attrs.astuple(self)):
            raise SettingError("", "moves nothing. Give it equities, bonds, interest or inflation")
        for holding in ("equities", "bonds"):
            if getattr(self, holding) and not getattr(assets, holding, 0):
                raise SettingError(holding, f"would move nothing, since the portfolio holds none. See assets.{holding}")
        if self.interest and not self.bonds and _has_bonds_of_no_duration(assets):
            raise SettingError(
                "interest", "would not affect the bonds, since they have no duration. Give their change too, as `bonds`"
            )
        return MarketsShocked(day, self.equities, self.bonds, self.interest, self.inflation)
