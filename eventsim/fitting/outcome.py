"""The fit of one class: its rankings, its part of a scenario, and what can be said against it."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError, SettingError, suggest
from eventsim.fitting import counts, doubts, experience, sizes
from eventsim.fitting.body import body_of
from eventsim.fitting.claims import Claims
from eventsim.fitting.counts import CountFit
from eventsim.fitting.estimates import Estimate
from eventsim.fitting.sizes import SizeFit
from eventsim.inputs.structuring import structure
from eventsim.insurance.losses.uncertainty import Uncertainty
from eventsim.insurance.severities import Severity
from eventsim.kernel.batches import Floats
from eventsim.mentions import option, switch
from eventsim.output import numbers

_FEW_CLAIMS = 30
_REJECTED_BELOW = 0.01
_CAP_OVER_LARGEST = 100
_MOST_DRIFT = 0.15
_WITH_A_POWER_TAIL = ("generalised_pareto", "pareto", "lomax")
_UNDETERMINED = "The claims do not determine its parameters, so they have no errors."


@attrs.frozen(eq=False)
class Outcome:
    claims: Claims
    severities: Sequence[SizeFit]
    chosen: SizeFit
    with_body: bool
    with_uncertainty: bool

    @staticmethod
    def of(claims: Claims, distribution: str | None, with_body: bool, with_uncertainty: bool) -> "Outcome":
        fits = {each.distribution: each for each in sizes.ranked(claims.sample)}
        if distribution is not None and distribution not in fits:
            raise EventsimError(f"{option('distribution')} cannot be '{distribution}'. {suggest(distribution, fits)}")
        if with_body and not (claims.sizes[~claims.large] > 0).any():
            raise EventsimError(
                f"{switch('body')} needs the claims below the threshold, and there are none. Raise "
                f"{option('threshold')}."
            )
        if with_body and not (claims.years and claims.has_one_floor_a_year):
            raise EventsimError(
                f"{switch('body')} needs the claims' years, and one {option('reported-above')} for each year. Leave "
                "it out."
            )
        wanted = fits.values() if distribution is None else [fits[distribution]]
        chosen = next((each for each in wanted if not with_uncertainty or _can_be_drawn(each, claims)), None)
        if chosen is None:
            raise EventsimError(
                f"The claims determine the parameters of {distribution or 'every curve'} too loosely for "
                f"{switch('uncertainty')} to draw them. Leave out {option('distribution')}, or lower "
                f"{option('threshold')}."
            )
        return Outcome(claims, list(fits.values()), chosen, with_body, with_uncertainty)

    @functools.cached_property
    def exposures(self) -> Floats:
        """Each period's expected count, over that of the year to be simulated."""
        claims = self.claims
        seen = self.chosen.survival(claims.floors, claims.threshold)
        if not claims.has_one_floor_a_year:
            all_of_them = np.bincount(claims.period[claims.large], self._stands_for, len(seen)) / claims.copies
            seen = np.divide(claims.counts(claims.large), all_of_them, out=seen, where=all_of_them > 0)
        return claims.exposures * seen

    @property
    def _stands_for(self) -> Floats:
        """How many claims above the threshold there were for each that was listed."""
        return 1 / self.chosen.survival(self.claims.sample.floors, self.claims.threshold)

    @functools.cached_property
    def costs(self) -> list[experience.Cost]:
        """A size that only some of the business would have listed stands for the rest too."""
        claims, sample = self.claims, self.claims.sample
        floors, volumes = claims.floors, claims.exposures
        if not claims.has_one_floor_a_year:
            floors, volumes = sample.floors, self._stands_for * volumes.sum() / self._stands_for.sum()
        order = np.argsort(floors)
        listing = np.cumsum(volumes[order])[np.maximum(np.searchsorted(floors[order], sample.sizes, "right") - 1, 0)]
        weights, count = 1 / listing / claims.copies, self._count.estimate.parameters["mean"]
        per = 1 if claims.years else count
        return experience.costs(sample, weights / per, count / per, _structured(self._bounded))

    @functools.cached_property
    def _counts(self) -> list[CountFit]:
        return counts.ranked(self.claims.counts(self.claims.large), self.exposures)

    @property
    def _count(self) -> CountFit:
        return self._counts[0]

    @property
    def frequencies(self) -> list[CountFit]:
        """None without the claims' years."""
        return self._counts if self.claims.years else []

    @property
    def rows(self) -> dict[str, list[dict[str, Any]]]:
        def row(rank: int, given: dict[str, Any], estimate: Estimate, aic: float, **more: Any) -> dict[str, Any]:
            figures = {"aic": aic, "log_likelihood": estimate.log_likelihood, **more}
            note = _UNDETERMINED if estimate.covariance is None else None
            return {"rank": rank, **given, **figures, **estimate.columns(), "note": note}

        claims = {"claims": self.claims.sample.count}
        return {
            "severity": [
                row(rank, each.severity, each.estimate, each.aic, tail_p_value=each.tail_p_value, **claims)
                for rank, each in enumerate(self.severities, 1)
            ],
            "frequency": [
                row(rank, each.frequency, each.estimate, each.estimate.aic, years=len(self.claims.years), **claims)
                for rank, each in enumerate(self.frequencies, 1)
            ],
            "experience": [
                {name: getattr(each, name) for name in ("layer", "attachment", "limit", "observed", "fitted", "ratio")}
                | {"distribution": None}  # which programs may count on finding in every row
                for each in self.costs
            ],
        }

    @property
    def in_words(self) -> dict[str, list[dict[str, Any]]]:
        """The same, short enough to read."""
        return {
            "severity": [
                {"distribution": each.distribution, "aic_above_best": round(each.aic - self.severities[0].aic, 1) + 0.0}
                | {
                    "tail_p_value": each.tail_p_value and round(each.tail_p_value, 3),
                    "parameters": _described(each.estimate),
                }
                for each in self.severities
            ],
            "frequency": [
                {
                    "distribution": each.distribution,
                    "aic_above_best": round(each.estimate.aic - self.frequencies[0].estimate.aic, 1),
                }
                | {"parameters": _described(each.estimate)}
                for each in self.frequencies
            ],
            "experience": [
                {"layer": each.layer, "observed": each.observed, "fitted": each.fitted}
                | {"fitted_over_observed": each.ratio and round(each.ratio, 2)}
                for each in self.costs
            ],
        }

    @property
    def answer(self) -> str:
        claims, best, whole = self.claims, self.severities[0], self.costs[0]
        close = [each.distribution for each in self.severities[1:] if each.aic <= best.aic + 2]
        capped = round(np.count_nonzero(claims.sample.capped) / claims.copies)
        return (
            f"The {claims.sample.count:,} claims above {numbers.short(claims.threshold)}"
            + ", once developed," * (claims.undeveloped is not None)
            + f" ({capped:,} of them capped)" * bool(capped)
            + f" are fitted best by {best.distribution}, with {_described(best.estimate)}. "
            + f"About as good: {', '.join(close)}. " * bool(close)
            + f"The scenario takes {self.chosen.distribution}. " * (self.chosen is not best)
            + "".join(
                f"The number of claims a year, over {claims.years[0]} to {claims.years[-1]}, is {often.distribution}, "
                f"with {_described(often.estimate)}. "
                for often in self.frequencies[:1]
            )
            + f"Their mean {'a year' if claims.years else 'size'} is {numbers.short(whole.fitted)} as fitted, and "
            f"{numbers.short(whole.observed)} as observed."
        )

    @property
    def _has_no_mean(self) -> bool:
        """Within two errors of the estimate, or at a draw of uncertain parameters."""
        shape = self.chosen.estimate.parameters.get("shape", 0)
        reach = (3 if self.with_uncertainty else 2) * self.chosen.estimate.errors.get("shape", 0)
        if self.chosen.distribution == "generalised_pareto":
            return shape + reach >= 1
        return self.chosen.distribution in ("pareto", "lomax") and shape * np.exp(-reach / shape) <= 1

    @property
    def _maximum(self) -> float | None:
        return self.claims.largest_limit or (_cap(self.claims) if self._has_no_mean else None)

    @property
    def severity(self) -> Severity:
        """The chosen one, without any maximum."""
        return as_severity(self.chosen)

    @property
    def _bounded(self) -> dict[str, Any]:
        return self.chosen.severity | ({"maximum": self._maximum} if self._maximum else {})

    def classes(self, name: str, of_the_body: str) -> dict[str, Any]:
        """As a scenario gives them."""
        estimate, has_years = self.chosen.estimate, bool(self.claims.years)
        found = {name: ({"frequency": self._count.frequency} if has_years else {}) | {"severity": self._bounded}}
        if self.with_uncertainty:
            tie = {} if estimate.correlation is None else {"correlation": estimate.correlation}
            errors = {"frequency": _error_of_mean(self._count)} if has_years else {}
            found[name]["uncertainty"] = {**errors, "severity": estimate.errors, **tie}
        if self.with_body:
            count, severity = body_of(self.claims)
            found[of_the_body] = {"frequency": count.frequency, "severity": severity}
            found[of_the_body] |= {"uncertainty": {"frequency": _error_of_mean(count)}} if self.with_uncertainty else {}
        is_final = {"includes_inflation": True} if self.claims.undeveloped else {}
        return {each: table | is_final for each, table in found.items()}

    def warnings(self) -> Iterator[str]:
        yield from doubts.about(self.claims, self.exposures)
        name, count = self.chosen.distribution, self.claims.sample.count
        if count < _FEW_CLAIMS:
            yield f"Only {count} claims are fitted, so the standard errors and the test of the tail are rough."
        if (chance := self.chosen.tail_p_value) is not None and chance < _REJECTED_BELOW:
            yield f"The largest claims do not follow {name} (p = {chance:.1g}). Try a higher {option('threshold')}."
        if self._maximum and not self.claims.largest_limit:
            yield (
                f"The tail of {name} may have no finite mean, so the scenario caps a claim at {_CAP_OVER_LARGEST} "
                "times the largest seen. Put your own largest risk in its `maximum`."
            )
        if np.isfinite(self.claims.limits).any() and not self.claims.limit:
            taken = "only the largest" if self.claims.largest_limit else "none"
            yield (
                f"The policy limits differ, and the scenario's claims have {taken}, so it overstates the layers that "
                f"lower limits do not reach. Fit by limit with {option('by')}, or give its severity your own `maximum`."
            )
        yield from experience.doubts(self.costs)
        if np.mean(self.claims.sample.sizes) < 100:
            yield (
                "The amounts are so small that rounding to cents would distort them in a run. If they are in millions, "
                f"give {option('scale')}."
            )


def as_severity(fit: SizeFit) -> Severity:
    return _structured(fit.severity)


def _structured(severity: dict[str, Any]) -> Severity:
    union: Any = Severity
    return structure(severity, union, "The fit")  # type: ignore[no-any-return]


def _cap(claims: Claims) -> float:
    return float(f"{_CAP_OVER_LARGEST * claims.sizes.max():.2g}")


def _can_be_drawn(fit: SizeFit, claims: Claims) -> bool:
    """On a curved ridge of the likelihood, normal draws miss it, and give claims nothing like those seen."""
    if fit.estimate.covariance is None:
        return False
    estimate, largest = as_severity(fit), float(claims.sizes.max())
    try:
        drawn = Uncertainty(severity=fit.estimate.errors, correlation=fit.estimate.correlation).severities(estimate)
    except SettingError:
        return False
    with np.errstate(all="ignore"):
        seen, beyond = (
            np.mean([each.limited_mean(top) for each in drawn]) / estimate.limited_mean(top)
            for top in (largest, _cap(claims))
        )
    return bool(abs(seen - 1) < _MOST_DRIFT and (beyond < 1.5 or fit.distribution in _WITH_A_POWER_TAIL))


def _described(estimate: Estimate) -> str:
    errors = {name: f" ± {numbers.short(float(f'{each:.2g}'))}" for name, each in estimate.errors.items()}
    return ", ".join(
        f"{name} {numbers.short(value)}{errors.get(name, '')}" for name, value in estimate.parameters.items()
    )


def _error_of_mean(fit: CountFit) -> dict[str, float]:
    return {name: error for name, error in fit.estimate.errors.items() if name == "mean"}
