"""Technical prices that are set before the first year, so that agents know what they pay."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.book import years
from eventsim.insurance.book.scenario import GROSS, BookScenario, Prices
from eventsim.insurance.contracts import pricing
from eventsim.insurance.contracts.accounts import programme_agent
from eventsim.insurance.contracts.covers import Cover
from eventsim.insurance.contracts.premiums import Expected, premiums_of
from eventsim.insurance.contracts.schedules import Scheduling, payments_agents
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.agents import Agent
from eventsim.kernel.batches import Floats
from eventsim.kernel.model import NOTHING_RECORDED, BatchModel
from eventsim.kernel.scenario import Recall, Scenario
from eventsim.kernel.timeline import Timeline

TABLE = "technical_prices"
PILOT_YEARS = 100_000
_FIRST_PILOT_PATH = 2**30  # beyond any path of a run
_KEY = "technical_premium.priced_from"

Book = TypeVar("Book", bound=BookScenario)
Treaty = tuple[str, str]
ByTreaty = Mapping[Treaty, Floats]


def priced(book: Book, method: str, recall: Recall) -> Book:
    key, sealed = recall(TABLE)
    premiums = {(row["programme"], row["treaty"]): round(row["premium"] * CENTS_PER_UNIT) for row in sealed}
    wanted = [
        (name, treaty)
        for name in book.written
        for treaty, cover in book.every_programme[name].items()
        if cover.premium is None and cover.swing is None
    ]
    if premiums.keys() != set(wanted):
        found = _from_a_pilot(book) if method == "pilot" else _from_exact_figures(book, wanted)
        premiums = {each: round(found[each]) for each in wanted}
    return attrs.evolve(book, prices=Prices(key, premiums))


def _from_exact_figures(book: BookScenario, wanted: list[Treaty]) -> dict[Treaty, float]:
    from eventsim.insurance.book.exact.figures import exact_premiums

    found = {}
    for figure in exact_premiums(book, dict.fromkeys(name for name, _ in wanted)):
        if (treaty := (figure.programme, figure.treaty or "")) in wanted:
            if figure.value is None:
                raise SettingError(_KEY, f'cannot be "exact" for {".".join(treaty)}. {figure.note} Make it "pilot"')
            found[treaty] = figure.value * CENTS_PER_UNIT
    return found


def _from_a_pilot(book: BookScenario) -> dict[Treaty, float]:
    given, capital = book.technical_premium, book.capital
    count = given.pilot_years or PILOT_YEARS
    if count * (1 - capital.level) < 1 - 1e-7:
        raise SettingError(
            "technical_premium.pilot_years", "are too few to measure capital at its confidence level. Add more"
        )
    recovered, values, rates = _pilot(book, count)
    parameter = given.parameter
    if given.principle is not None and given.target_return is not None:
        gross = pricing.of_years(values[GROSS, ""], count)
        if (target := pricing.solved(gross, given.principle, given.target_return, capital)) is None:
            raise SettingError(
                "technical_premium.target_return",
                "cannot be met, since the capital measure of the gross loss is not above 0. Give a parameter instead",
            )
        parameter = target.parameter

    def expected(name: str, treaty: str, cover: Cover) -> Expected:
        recoveries = pricing.of_years(values[name, treaty], count)
        if cover.swing is not None:
            paid = pricing.of_years(recovered[name, treaty], count)
            return Expected(recoveries.mean, paid.expected(cover.swing.premium))
        loaded = pricing.loaded(recoveries, given, parameter, capital)
        technical = pricing.technical_premium(loaded, rates[name, treaty] / count, cover.costs, given)
        return Expected(recoveries.mean, max(technical, pricing.least_premium(cover.type, cover.placed_limit, given)))

    found = {}
    for name, programme in book.written.items():
        each = {treaty: expected(name, treaty, cover) for treaty, cover in book.every_programme[name].items()}
        for treaty, premiums in premiums_of(book.as_rated(programme), book.gross_premiums, each).items():
            found[name, treaty] = premiums.own or 0.0
    return found


def _pilot(book: BookScenario, count: int) -> tuple[ByTreaty, ByTreaty, Mapping[Treaty, float]]:
    """Each treaty's recoveries in the years in which it paid, their present values, and its reinstatement rates."""
    recovered: dict[Treaty, list[Floats]] = defaultdict(list)
    values: dict[Treaty, list[Floats]] = defaultdict(list)
    rates: dict[Treaty, float] = defaultdict(float)
    of_claims = Scheduling(book.ceding(GROSS, range(0)), book.discount_rate)
    for states in _pilot_accounts(book, count):
        discount = of_claims.discount_on_claims(states[f"payments:{GROSS}"]) if book.is_discounted else 0
        values[GROSS, ""].append((states[f"programme:{GROSS}"].net - discount).sum(0).astype(float))
        for name, covers in book.every_programme.items():
            account = states[f"programme:{name}"]
            discounts = states[f"payments:{name}"].discount.sum(1) if book.is_discounted else np.zeros(len(covers))
            for at, treaty in enumerate(covers):
                paid = account.recovered[at]
                recovered[name, treaty].append(paid[paid > 0].astype(float))
                values[name, treaty].append((paid - discounts[at])[paid > 0])
                rates[name, treaty] += float(account.reinstatement_rate[at].sum())
    joined = ({treaty: np.concatenate(parts) for treaty, parts in each.items()} for each in (recovered, values))
    return next(joined), next(joined), rates


def _pilot_accounts(book: BookScenario, count: int) -> Iterator[Mapping[str, Any]]:
    def agents(_: Scenario, paths: range) -> list[Agent]:
        programmes = [book.ceding(name, paths) for name in (GROSS, *book.every_programme)]
        timed = (payments_agents(each, book.discount_rate) for each in programmes if book.is_discounted)
        return [*map(programme_agent, programmes), *itertools.chain(*timed)]

    model = BatchModel(
        name="pilot",
        chance_events=years.CHANCE_EVENTS,
        draw=lambda _, *others: years.draw(book, *others),
        agents=agents,
    )
    # A plain scenario lasts one year, and its summary keeps nothing, so only the accounts are left.
    timeline = Timeline.of(Scenario(model="pilot", record="summary"))
    for paths in model.blocks(
        attrs.evolve(book, record="summary"), range(_FIRST_PILOT_PATH, _FIRST_PILOT_PATH + count)
    ):
        yield model.run(timeline, paths, NOTHING_RECORDED).states
