"""A book of business, and the programmes to apply to it."""

import functools
from collections.abc import Iterator, Mapping, Sequence

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.book import burning_costs, doubts, indexed_towers
from eventsim.insurance.contracts import surpluses
from eventsim.insurance.contracts.accounts import Ceding
from eventsim.insurance.contracts.covers import Cover, Covers, covers_of
from eventsim.insurance.contracts.events import CoverReinstated
from eventsim.insurance.contracts.loadings import Capital, TechnicalPremium
from eventsim.insurance.contracts.oed import OED, OedProgramme
from eventsim.insurance.contracts.terms import WAYS_TO_PAY, SurplusTreaty, WrittenProgramme, WrittenTreaty
from eventsim.insurance.losses.events import ClaimOccurred, ManyRisksStruck
from eventsim.insurance.losses.scenario import LossScenario
from eventsim.insurance.losses.sources import BusinessClass, origins_of
from eventsim.insurance.payments import Rate
from eventsim.kernel.events import Event
from eventsim.kernel.sources import NOT_A_KEY, Rows
from eventsim.mentions import setting

GROSS = "gross"
_FEW_TAIL_YEARS = 10


@attrs.frozen
class Prices:
    """Set before the first year, in cents, by programme and treaty. `key` tells which scenario they are for."""

    key: str
    premiums: Mapping[tuple[str, str], int]


@attrs.frozen(kw_only=True)
class BookScenario(LossScenario):
    """A book of business, and the reinsurance programmes to compare on it.

    discount_rate: The yearly rate at which later payments are discounted, for prices and rankings.
    """

    programmes: Mapping[str, Mapping[str, WrittenTreaty]] = attrs.field(factory=dict)
    capital: Capital = Capital()
    technical_premium: TechnicalPremium = TechnicalPremium()
    oed: OedProgramme | None = None
    discount_rate: Rate | None = None
    prices: Prices | None = attrs.field(default=None, eq=False, repr=False, metadata={NOT_A_KEY: True})

    def __attrs_post_init__(self) -> None:
        if self.oed is not None:
            self._read_oed_columns()
        super().__attrs_post_init__()
        for name, programme in self.programmes.items():
            if name == GROSS or not programme:
                raise SettingError(
                    f"programmes.{name}", f"needs a treaty, and a name other than '{GROSS}', which means no reinsurance"
                )
            for treaty, cover in (covers := self.covers_of(name, programme)).items():
                self._check_cover(f"programmes.{name}.{treaty}", cover, programme[treaty].premium)
            indexed_towers.check(f"programmes.{name}", covers, self.payments)
        if self.technical_premium.calibrated_to is not None:
            self._check_quotes(self.technical_premium.calibrated_to)
        if self.capital.allocation == "natural" and self.technical_premium.principle in (None, "standard_deviation"):
            raise SettingError(
                "capital.allocation",
                'cannot be "natural" without a distortion. Name one in technical_premium.principle',
            )
        if self.technical_premium.priced_from is not None and (self.listings or self.period_tables):
            raise SettingError(
                "technical_premium.priced_from",
                "needs simulated losses, since recorded losses give no other years to price from. Leave it out",
            )

    def _check_cover(self, key: str, cover: Cover, given_premium: int | None) -> None:
        self._check_reinsurers(key, cover)
        commission = max((rate for _, rate in cover.sliding_commission or ()), default=cover.ceding_commission)
        costs = commission + (cover.brokerage or 0)
        is_technical = given_premium is None and cover.premium is None and cover.swing is None
        if costs + self.technical_premium.expense_ratio * is_technical >= 1:
            term = (
                "brokerage" if cover.brokerage else f"{'sliding' if cover.sliding_commission else 'ceding'}_commission"
            )
            raise SettingError(f"{key}.{term}", "and the expense ratio and other costs must add up to less than 1")
        for origin in self.origins.values() if cover.two_risk_warranty else ():
            if (
                origin.is_by_event
                and origin.losses.strikes_many_risks is None
                and any(map(cover.covers, origin.shares))
            ):
                raise SettingError(
                    f"{key}.two_risk_warranty",
                    f"needs to know whether each event of {origin.key} strikes many risks. Give that source "
                    f"{setting('many_risks', True)}, or set it to false",
                )
        for name in filter(cover.covers, self.classes) if cover.retention else ():
            striking = self.striking(name)
            single = [each for each in striking if not each.losses.strikes_many_risks]
            if not single or not all(each.is_total or each.losses.has_sums_insured for each in single):
                raise SettingError(
                    key,
                    f"needs the sum insured of every claim of '{name}'. Give that class only a risk_profile or a "
                    f"listing with {setting('sum_insured')}, or leave it out of the treaty's classes",
                )
            if cover.premium_rate is None and any(each.is_total for each in striking):
                raise SettingError(
                    key,
                    f"cedes the small claims of '{name}' in the same proportion as their premium, since they have no "
                    "sums insured. Give the treaty a premium_rate, or leave out its premium and give each of its "
                    "classes a risk_profile",
                )

    def _check_quotes(self, programmes: Sequence[str]) -> None:
        raise SettingError(
            "technical_premium.calibrated_to",
            "applies only in the treaty model. Run that model, and give the premiums that it finds here",
        )

    def _check_reinsurers(self, key: str, cover: Cover) -> None:
        if cover.reinsurers is not None:
            raise SettingError(
                f"{key}.reinsurers", "applies only in the company model, where reinsurers can fail. Leave it out"
            )

    def _read_oed_columns(self) -> None:
        if OED in self.programmes:
            raise SettingError(f"programmes.{OED}", "has the name of the programme that `oed` makes. Rename it")
        for origin in origins_of(self.classes, self.catastrophes).values():
            if (listing := origin.losses.claims) is None:
                raise SettingError(
                    OED, f"needs every loss in a listing with OED's columns, and '{origin.name}' has none. Give it one"
                )
            if origin.losses.many_risks:
                raise SettingError(
                    f"{origin.key}.many_risks", "cannot go with `oed`, whose columns tell the risks apart. Leave it out"
                )
            if listing.repeats_claims:
                raise SettingError(
                    f"{origin.key}.claims.{listing.repeats_claims}",
                    "cannot go with `oed`, since a repeated claim would double its risk's loss. Leave it out",
                )
        object.__setattr__(self, "classes", {name: _for_oed(each) for name, each in self.classes.items()})

    @property
    def _listed_rows(self) -> dict[str, Rows]:
        return {f"{each.key}.claims": each.losses.claims.rows for each in self.origins.values() if each.losses.claims}

    def check(self) -> None:
        if self.oed is not None:
            self.oed.check(self._listed_rows)
        super().check()

    def _unused_fields(self) -> Iterator[tuple[type[Event], str]]:
        if not self.is_itemised:
            yield from ((ClaimOccurred, "source"), (ClaimOccurred, "is_total"), (ManyRisksStruck, "source"))
        if self.capital.basis != "result":
            yield CoverReinstated, "class_name"

    def covers_of(self, name: str, programme: WrittenProgramme) -> Covers:
        return covers_of(f"programmes.{name}", self.as_rated(programme), self.gross_premiums)

    def as_rated(self, programme: WrittenProgramme) -> WrittenProgramme:
        """A surplus on risk profiles takes its share of each band's premium, unless it has a premium of its own."""
        return {name: self._rated(programme, name) for name in programme}

    def _rated(self, programme: WrittenProgramme, name: str) -> WrittenTreaty:
        if not isinstance(treaty := programme[name], SurplusTreaty) or treaty.given(*WAYS_TO_PAY):
            return treaty
        rate = surpluses.premium_rate(programme, name, self.classes)
        return treaty if rate is None else attrs.evolve(treaty, premium_rate=rate)

    @property
    def written(self) -> Mapping[str, WrittenProgramme]:
        """Its programmes, and any others that a model tries on the same years."""
        return self.programmes

    def as_priced(self, name: str) -> WrittenProgramme:
        premiums = self.prices.premiums if self.prices else {}
        return {
            treaty: attrs.evolve(terms, premium=premiums[name, treaty]) if (name, treaty) in premiums else terms
            for treaty, terms in self.written[name].items()
        }

    @functools.cached_property
    def every_programme(self) -> dict[str, Covers]:
        covers = {name: self.covers_of(name, self.as_priced(name)) for name in self.written}
        return covers | ({OED: self.oed.covers} if self.oed else {})

    @property
    def covers(self) -> dict[str, Covers]:
        """Of the programmes whose whole accounts are kept."""
        return {name: self.every_programme[name] for name in (*self.programmes, *[OED] * (self.oed is not None))}

    def ceding(self, name: str, paths: range) -> Ceding:
        programme, scope = self.every_programme.get(name, {}), self.oed.scope if self.oed else None
        return Ceding(name, programme, tuple(self.classes), paths, scope, tuple(self.payments.values()))

    @property
    def is_discounted(self) -> bool:
        return bool(self.discount_rate) and self.years_of_payment > 1

    @property
    def years_of_payment(self) -> int:
        return max((each.years for each in self.payments.values()), default=1)

    @property
    def _events_of_a_recovery(self) -> int:
        return 1 if self.years_of_payment == 1 else 1 + self.years_of_payment

    def events_per_path(self) -> float:
        return self._events_a_year(0)

    def _events_a_year(self, of_others: float) -> float:
        described = sum(each.yearly_count for business in self.classes.values() for each in business.profiles)
        types = [treaty.type for each in self.programmes.values() for treaty in each.values()]
        shares = types.count("quota_share") + 3 * (types.count("surplus") + (self.oed is not None))
        shares *= self._events_of_a_recovery
        return self.claims_a_year * (1 + shares) + 1 + 2 * (len(self.programmes) + 1) + of_others + described

    def doubts_about(self, name: str) -> Iterator[str]:
        programme = self.written[name]
        yield from doubts.about(name, programme, covers := self.covers_of(name, programme), self)
        yield from indexed_towers.doubts(f"programmes.{name}", covers, self.payments)

    def warnings(self) -> list[str]:
        found = super().warnings()
        found += self.oed.warnings(self._listed_rows, all(self.gross_premiums.values())) if self.oed else []
        found += [doubt for name in self.programmes for doubt in self.doubts_about(name)]
        return [*found, *burning_costs.doubts(self, self.covers), *self._timing_warnings(), *self._tail_warnings()]

    def _timing_warnings(self) -> Iterator[str]:
        if self.discount_rate and self.years_of_payment == 1:
            yield "discount_rate has no effect, since every claim is paid at once. Give a class a payment_pattern."
        yield from doubts.of_inflation_counted_twice(self)

    def _tail_warnings(self) -> Iterator[str]:
        period = max(1 / (1 - self.capital.level), self.capital.allocation_return_period or 0)
        if (beyond := self.path_count / period + 1e-9) < _FEW_TAIL_YEARS:
            verdict = "left empty" if beyond < 1 else "rough"
            years = f"Years simulated: {self.path_count:,}"
            yield f"{years}, too few for a 1-in-{period:,.0f} figure, so such figures are {verdict}."


def _for_oed(business: BusinessClass) -> BusinessClass:
    named = {
        name: attrs.evolve(each, claims=each.claims and attrs.evolve(each.claims, for_oed=True))
        for name, each in (business.losses or {}).items()
    }
    claims = business.claims and attrs.evolve(business.claims, for_oed=True)
    return attrs.evolve(business, claims=claims, losses=named or business.losses)
