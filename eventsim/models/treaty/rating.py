"""Rates each layer on its classes' past claims, and on their risk profiles, as witnesses to the simulation."""

from collections.abc import Iterator, Mapping

import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.book.scenario import BookScenario
from eventsim.insurance.book.tables import of_last_era
from eventsim.insurance.contracts.covers import Cover
from eventsim.insurance.losses import on_level
from eventsim.insurance.losses.sources import BusinessClass
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.worked_tables import Row, SealedTable
from eventsim.models.treaty.burning_cost import BurningCost
from eventsim.models.treaty.classes import Experience, TreatyClass
from eventsim.models.treaty.scenario import TreatyScenario

_FEWEST_TO_SHOW_A_FLOOR = 20
_OF_A_YEAR = ("year", "claims", "as_listed", "on_level", "developed", "volume", "reported_share")


def _rows(scenario: TreatyScenario) -> Iterator[Row]:
    if not any(each.experience or each.exposure for each in scenario.classes.values()):
        return
    for programme in scenario.programmes:
        exposure_costs = _exposure_costs(scenario, programme)
        for treaty, cover in scenario.every_programme[programme].items():
            if cover.sees_totals:
                continue
            struck = _struck_classes(scenario, cover)
            years, of_experience = _burning_cost(scenario, programme, treaty, struck)
            cost, of_exposure = exposure_costs.get(treaty, (None, None))
            if cover.basis == "event" or not all(each.exposure for each in struck.values()):
                cost, of_exposure = None, _lacking(struck, "exposure") if cover.basis == "claim" else None
            note = " ".join(filter(None, (of_experience, of_exposure))) or None
            own = {"programme": programme, "treaty": treaty, "exposure_cost": cost, "note": note}
            yield from ({**own, **year} for year in years or [dict.fromkeys(_OF_A_YEAR)])


def _struck_classes(scenario: TreatyScenario, cover: Cover) -> dict[str, TreatyClass]:
    """Those whose losses can reach it, or that have a record of such."""
    return {
        name: business
        for name, business in scenario.classes.items()
        if cover.covers(name)
        if business.experience
        or business.exposure
        or any(
            not each.is_total and not (cover.is_per_risk and each.losses.strikes_many_risks)
            for each in scenario.striking(name)
        )
    }


def _lacking(classes: Mapping[str, TreatyClass], key: str) -> str | None:
    """Nothing is said of a layer none of whose classes has it."""
    lacking = [name for name, each in classes.items() if getattr(each, key) is None]
    return f"There is no {key} for {' or '.join(lacking)}." if 0 < len(lacking) < len(classes) else None


def _burning_cost(
    scenario: TreatyScenario, programme: str, treaty: str, classes: Mapping[str, TreatyClass]
) -> tuple[list[Row], str | None]:
    records = {name: each.experience for name, each in classes.items() if each.experience}
    if not records or len(records) < len(classes):
        return [], _lacking(classes, "experience")
    spans = [each.calendar.years for each in records.values()]
    if not (years := range(max(each.start for each in spans), min(each.stop for each in spans))):
        return [], "Its classes' experience has no year in common."
    levels = {each.as_of_year or each.calendar.years[-1] for each in records.values()}
    if len(levels) > 1 and any(each.is_brought_up_to_date or each.repeats_claims for each in records.values()):
        return [], "Its classes' experience is brought to different years. Give each the same as_of_year."
    covers = scenario.every_programme[programme]
    for name, lower in covers.items():
        needed = (each for own, each in records.items() if lower.retention and lower.covers(own))
        if lower.priority < covers[treaty].priority and not all(each.has_sums_insured for each in needed):
            return [], f"Its burning cost is net of {name}, which needs the past claims' sums insured."
    rows = list(BurningCost(scenario.ceding(programme, range(0)), treaty, records, years).by_year())
    notes = [
        f"It is rated on {years[0]} to {years[-1]}, which is all that its classes' experience has in common. If a "
        "class was free of claims in other years, give it first_year and last_year."
    ] * (len(set(spans)) > 1)
    notes += (note for name, each in records.items() for note in _of_the_floor(name, each, covers[treaty]))
    return rows, " ".join(notes) or None


def _of_the_floor(name: str, listing: Experience, cover: Cover) -> Iterator[str]:
    """A listing that was cut off in the money of its day lacks early claims that would now reach the layer."""
    amounts = listing.rows["amount"][listing.rows["amount"] > 0]
    if cover.basis == "claim" and len(amounts) >= _FEWEST_TO_SHOW_A_FLOOR:
        floor = np.quantile(amounts, 0.05) * on_level.price_factors(listing, listing.calendar.years).max()
        if floor > cover.layer.attachment:
            yield (
                f"Few claims of {name} are listed below what is now {floor / CENTS_PER_UNIT:,.0f}. If smaller ones "
                "were left out, the burning cost below that is too low."
            )


def _exposure_costs(scenario: TreatyScenario, programme: str) -> dict[str, tuple[float | None, str | None]]:
    """The exact recoveries of a book in which each risk profile takes the place of its class's own losses."""
    if not any(each.exposure for each in scenario.classes.values()):
        return {}
    from eventsim.insurance.book.exact.figures import exact_recoveries

    classes = {name: _on_its_profile(each) for name, each in scenario.classes.items()}
    treaties = {programme: scenario.as_priced(programme)}
    try:
        book = BookScenario(
            model=scenario.model, classes=classes, catastrophes=scenario.catastrophes, programmes=treaties
        )
    except SettingError as error:
        return dict.fromkeys(treaties[programme], (None, f"It cannot be exposure-rated: {error.key} {error.problem}."))
    return {each.treaty or "": (each.value, each.note) for each in exact_recoveries(book, programme)}


def _on_its_profile(business: TreatyClass) -> BusinessClass:
    if business.exposure is None:
        return business
    kept = {key: getattr(business, key) for key in ("premium", "payment_pattern", "claims_inflation")}
    return BusinessClass(**kept, risk_profile=business.exposure, includes_inflation=True)


TABLE = SealedTable(
    name="rated_layers",
    about="Each layer's cost on its classes' past claims and risk profiles. The view layer_rating shows it.",
    columns={
        "programme": ("text", "The layer's programme."),
        "treaty": ("text", "The layer."),
        **dict.fromkeys(("year", "claims"), ("int", "As in layer_rating.")),
        **dict.fromkeys(("as_listed", "on_level", "volume", "reported_share"), ("float", "As in layer_rating.")),
        "developed": ("float", "The year's burning cost."),
        "exposure_cost": ("float", "As in layer_rating."),
        "note": ("text", "As in layer_rating."),
    },
    rows=of_last_era(_rows),
)
