"""What repeating its claims makes of a listing's burning cost, where the seed has no say."""

from collections.abc import Iterator, Mapping

from eventsim.insurance.contracts.covers import Cover, Covers
from eventsim.insurance.losses import on_level
from eventsim.insurance.losses.scenario import LossScenario
from eventsim.insurance.losses.sources import Origin
from eventsim.insurance.money import CENTS_PER_UNIT

_MOST_LAYERS_NAMED = 6


def doubts(book: LossScenario, programmes: Mapping[str, Covers]) -> Iterator[str]:
    listed = ((each, each.losses.claims.repeats_claims) for each in book.origins.values() if each.losses.claims)
    if not (trended := {origin: key for origin, key in listed if key}):
        return
    costs = [
        f"{programme}.{treaty} {_weighted(cover, book):,.0f}"
        for programme, covers in programmes.items()
        for treaty, cover in covers.items()
        if _pays_claim_by_claim(cover, covers) and any(cover.covers(each.owner) for each in trended)
        if all(each.losses.claims and not each.losses.many_risks for each in _covered(cover, book))
    ]
    first = next(iter(trended))
    yield (
        f"{first.key}.claims.{trended[first]} repeats or drops whole claims, and the seed chooses which, so the cost "
        "of a layer that few claims reach depends on the seed. "
        + (
            f"With each claim weighted instead, the listed claims' burning cost a year is: "
            f"{', '.join(costs[:_MOST_LAYERS_NAMED])}."
            if costs
            else "Sweep the seed to see how much the cost varies, or fit a curve to the claims."
        )
    )


def _pays_claim_by_claim(cover: Cover, programme: Covers) -> bool:
    is_first = cover.priority == min(each.priority for each in programme.values())
    joins_claims = cover.layer.has_annual_terms or cover.event_limit or cover.loss_corridor or cover.index_clause
    return is_first and cover.type in ("per_risk_xl", "quota_share") and not joins_claims


def _covered(cover: Cover, book: LossScenario) -> list[Origin]:
    own = (each for each in book.origins.values() if not each.is_catastrophe and cover.covers(each.owner))
    return [each for each in own if cover.sees_totals or not each.is_total]


def _weighted(cover: Cover, book: LossScenario) -> float:
    total, years = 0.0, book.listed_years
    for origin in _covered(cover, book):
        listing = origin.losses.claims
        assert listing is not None
        rows, development = (
            listing.claims(book.dates_of(listing), years, range(len(years))),
            book.calendar.development_of(listing),
        )
        sizes = (
            rows["amount"]
            * on_level.price_factors(listing, years)[rows["path"]]
            * book.size_factor(origin, origin.owner)
        )
        losses = cover.layer.loss(sizes[:, None] * development.size_factors[rows["place"]]).mean(axis=1)
        weights = on_level.volume_factors(listing, years)[rows["path"]] / development.reported_like_each[rows["place"]]
        total += float(losses @ weights)
    return cover.share * total / len(years) / CENTS_PER_UNIT
