"""The reinsurance that an insurer has this year, and what that does to its limits and prices."""

from collections.abc import Mapping
from typing import Any

import attrs

from eventsim.insurance.net_curves import NetCurve
from eventsim.insurance.treaties import QuotaShare
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market.books import Insurer, Running, Standing, risk_of
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.mechanics.lead_follow.quotes import Quote
from eventsim.models.market.mechanics.reinsurance.tables import WithReinsurance
from eventsim.models.market.underwriting import Outlook


@immutable
class Outwards(State):
    """This year's reinsurance, where it is traded.

    `left` is the cover left in each treaty that has too little for a whole loss. `deposits` are by reinsurer.
    `reliefs` are what each treaty takes off the deviation of its attritional claims.
    `cost_rate` is what it costs, over expected claims. `capital_share` is the capital needed with it, over without.
    """

    programme: str | None = None
    quotes: tuple[Any, ...] = ()
    lines: tuple[Any, ...] = ()
    left: tuple[tuple[str, Money], ...] = ()
    reliefs: Mapping[str, float] = {}
    deposits: Mapping[int, Money] = {}
    cost_rate: float = 0.0
    capital_share: float = 1.0


@immutable
class Risks(State):
    """What it holds of the latest risk, over all its layers."""

    latest: int = -1
    held: Money = 0

    def held_of(self, submission_id: int) -> Money:
        return self.held if risk_of(submission_id) == self.latest else 0


@immutable
class Cover(State):
    """`placed` is in basis points of each treaty. `outwards` is None unless reinsurance is traded."""

    placed: tuple[tuple[str, int], ...] = ()
    owing_reinsurers: tuple[int, ...] = ()
    outwards: Outwards | None = None


COVER = Standing("reinsurance", Cover())
RISKS = Running("latest_risk", Risks())


def amended(insurer: Insurer, **changes: Any) -> Insurer:
    return COVER.put(insurer, COVER.of(insurer).replace(**changes))


def count_lower_layers(quote: Quote) -> None:
    """A per-risk treaty takes all the layers of an asset as one risk."""
    quote.held = RISKS.of(quote.insurer).held_of(quote.slip.submission_id)


@attrs.frozen
class Netting:
    """The curves that it remembers only save working them out again."""

    scenario: WithReinsurance
    _curves: dict[object, NetCurve] = attrs.field(factory=dict, init=False)

    def shape(self, outlook: Outlook, insurer: Insurer) -> None:
        cover, kind = COVER.of(insurer), insurer.kind
        outlook.peak_curve = self._curve(kind, cover, "event")
        outlook.event_curve = outlook.peak_curve if cover.placed else None
        if (outwards := cover.outwards) is None:
            if cover.placed:
                outlook.claim_curve = self._curve(kind, cover, "claim")
                outlook.kept = outlook.claim_curve.net_of(1.0)
            return
        if cover.placed:
            outlook.risk_curves = {line: self._curve(kind, cover, "claim", line) for line in self.scenario.lines}
        outlook.kept, outlook.premium_kept = self._kept(kind, cover, outwards)
        outlook.prepaid = sum(outwards.deposits.values())
        outlook.cover_rate, outlook.capital_share = outwards.cost_rate, outwards.capital_share

    def _kept(self, kind: str, cover: Cover, outwards: Outwards) -> tuple[float, float]:
        """Where reinsurance is traded: the parts of its attritional deviation and of its premium that are left."""
        if outwards.programme is None:
            return 1.0, 1.0
        placed = {name: part / WHOLE for name, part in cover.placed}
        programme, left, relief = self.scenario.programmes[outwards.programme], dict(outwards.left), 0.0
        for name, part in placed.items():
            layer = programme[name].layer
            unused = left[name] / (layer.limit or layer.annual_cover or 1) if name in left else 1.0
            relief += outwards.reliefs[name] * part * unused
        shares = {
            name: each
            for name, each in programme.items()
            if isinstance(each, QuotaShare) and not each.layer.has_annual_terms
        }
        lines = self.scenario.insurers[kind].lines or self.scenario.lines
        premium_kept = max(NetCurve.as_settled(shares, placed, {}, "event", lines).net_of(1.0), 0.0)
        return min(max(1 - relief, 0.0), premium_kept), premium_kept

    def _curve(self, kind: str, cover: Cover, basis: str, line: str | None = None) -> NetCurve:
        scenario, outwards = self.scenario, cover.outwards
        key = (kind, cover.placed, basis, line, outwards and (outwards.programme, outwards.left))
        if key not in self._curves:
            placed = {treaty: part / WHOLE for treaty, part in cover.placed}
            if outwards is None:
                self._curves[key] = NetCurve.of(scenario.programme_of(kind), placed, basis)
            else:
                programme = scenario.programmes[outwards.programme] if outwards.programme else {}
                lines = [line] if line else scenario.insurers[kind].lines or scenario.lines
                self._curves[key] = NetCurve.as_settled(programme, placed, dict(outwards.left), basis, lines)
        return self._curves[key]
