"""What a trend in exposure makes of a listing's burning cost, where the seed has no say."""

from collections.abc import Iterator, Mapping

import numpy as np

from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.models.treaty.book import BusinessClass
from eventsim.models.treaty.covers import Cover, Covers
from eventsim.models.treaty.listed_years import Calendar

_MOST_LAYERS_NAMED = 6


def doubts(classes: Mapping[str, BusinessClass], programmes: Mapping[str, Covers], calendar: Calendar) -> Iterator[str]:
    if not (trended := [name for name, each in classes.items() if each.claims and each.claims.exposure_trend]):
        return
    costs = [
        f"{programme}.{treaty} {_weighted(cover, classes, calendar):,.0f}"
        for programme, covers in programmes.items()
        for treaty, cover in covers.items()
        if _pays_claim_by_claim(cover, covers) and any(map(cover.covers, trended))
        if all(each.claims and not each.many_risks for name, each in classes.items() if cover.covers(name))
    ]
    yield (
        f"classes.{trended[0]}.claims.exposure_trend repeats or drops whole claims, and the seed chooses which, so a "
        "layer that few claims reach moves with the seed. "
        + (
            f"With each claim weighted instead, the listed claims' burning cost a year is: "
            f"{', '.join(costs[:_MOST_LAYERS_NAMED])}."
            if costs
            else "Sweep the seed to see how far, or fit a curve to the claims."
        )
    )


def _pays_claim_by_claim(cover: Cover, programme: Covers) -> bool:
    is_first = cover.priority == min(each.priority for each in programme.values())
    joins_claims = cover.layer.has_annual_terms or cover.event_limit or cover.loss_corridor
    return is_first and cover.type in ("per_risk_xl", "quota_share") and not joins_claims


def _weighted(cover: Cover, classes: Mapping[str, BusinessClass], calendar: Calendar) -> float:
    total, years = 0.0, calendar.years
    for listing in (each.claims for name, each in classes.items() if each.claims and cover.covers(name)):
        rows = listing.claims(calendar.dates_of(listing), years, range(len(years)))
        losses = cover.layer.loss(rows["amount"] * (1 + listing.inflation) ** rows["age"])
        total += float(np.sum(losses * (1 + listing.exposure_trend) ** rows["age"]))
    return cover.share * total / len(years) / CENTS_PER_UNIT
