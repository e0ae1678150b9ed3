"""A whole fit: its rankings, the scenario that it gives, and what can be said against it."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np
import tomli_w

from eventsim.errors import EventsimError, SettingError, suggest
from eventsim.fitting import counts, sizes
from eventsim.fitting.body import body_of
from eventsim.fitting.claims import Claims
from eventsim.fitting.counts import CountFit
from eventsim.fitting.estimates import Estimate
from eventsim.fitting.sizes import SizeFit
from eventsim.inputs.structuring import structure
from eventsim.insurance.severities import Severity
from eventsim.models.treaty.uncertainty import Uncertainty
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
            raise EventsimError(f"--distribution cannot be '{distribution}'. {suggest(distribution, fits)}")
        if with_body and not (claims.sizes[~claims.large] > 0).any():
            raise EventsimError("--body needs the claims below the threshold, and there are none. Raise --threshold.")
        wanted = fits.values() if distribution is None else [fits[distribution]]
        chosen = next((each for each in wanted if not with_uncertainty or _can_be_drawn(each, claims)), None)
        if chosen is None:
            raise EventsimError(
                f"The claims determine the parameters of {distribution or 'every curve'} too loosely for --uncertainty "
                "to draw them. Leave out --distribution, or lower --threshold."
            )
        return Outcome(claims, list(fits.values()), chosen, with_body, with_uncertainty)

    @functools.cached_property
    def exposures(self) -> Any:
        return self.claims.exposures * self.chosen.survival(self.claims.floors, self.claims.threshold)

    @functools.cached_property
    def frequencies(self) -> list[CountFit]:
        return counts.ranked(self.claims.counts(self.claims.large), self.exposures)

    @property
    def rows(self) -> dict[str, list[dict[str, Any]]]:
        def row(rank: int, given: dict[str, Any], estimate: Estimate, aic: float, **more: Any) -> dict[str, Any]:
            figures = {"aic": aic, "log_likelihood": estimate.log_likelihood, **more}
            note = _UNDETERMINED if estimate.covariance is None else None
            return {"rank": rank, **given, **figures, **estimate.columns(), "note": note}

        claims = {"claims": len(self.claims.sample.sizes)}
        return {
            "severity": [
                row(rank, each.severity, each.estimate, each.aic, tail_p_value=each.tail_p_value, **claims)
                for rank, each in enumerate(self.severities, 1)
            ],
            "frequency": [
                row(rank, each.frequency, each.estimate, each.estimate.aic, years=len(self.claims.years), **claims)
                for rank, each in enumerate(self.frequencies, 1)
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
        }

    @property
    def answer(self) -> str:
        claims, best, often = self.claims, self.severities[0], self.frequencies[0]
        close = [each.distribution for each in self.severities[1:] if each.aic <= best.aic + 2]
        capped = np.count_nonzero(claims.sample.capped)
        return (
            f"The {len(claims.sample.sizes):,} claims above {numbers.short(claims.threshold)}"
            + f" ({capped:,} of them capped)" * bool(capped)
            + f" are fitted best by {best.distribution}, with {_described(best.estimate)}. "
            + f"About as good: {', '.join(close)}. " * bool(close)
            + f"The scenario takes {self.chosen.distribution}. " * (self.chosen is not best)
            + f"The number a year, over {claims.years[0]} to {claims.years[-1]}, is {often.distribution}, with "
            f"{_described(often.estimate)}. After ± is a standard error."
        )

    @property
    def _has_no_mean(self) -> bool:
        """At the estimate, or at a draw of uncertain parameters."""
        shape = self.chosen.estimate.parameters.get("shape", 0)
        reach = 3 * self.chosen.estimate.errors.get("shape", 0) * self.with_uncertainty
        if self.chosen.distribution == "generalised_pareto":
            return shape + reach >= 1
        return self.chosen.distribution in ("pareto", "lomax") and shape * np.exp(-reach / shape) <= 1

    @property
    def _maximum(self) -> float | None:
        return self.claims.limit or (_cap(self.claims) if self._has_no_mean else None)

    @property
    def severity(self) -> Severity:
        """The chosen one, without any maximum."""
        return as_severity(self.chosen)

    @property
    def scenario(self) -> dict[str, Any]:
        often, estimate = self.frequencies[0], self.chosen.estimate
        severity = self.chosen.severity | ({"maximum": self._maximum} if self._maximum else {})
        classes: dict[str, Any] = {"fitted": {"frequency": often.frequency, "severity": severity}}
        if self.with_uncertainty:
            tie = {} if estimate.correlation is None else {"correlation": estimate.correlation}
            classes["fitted"]["uncertainty"] = {"frequency": _error_of_mean(often), "severity": estimate.errors, **tie}
        if self.with_body:
            often, severity = body_of(self.claims)
            classes["observed"] = {"frequency": often.frequency, "severity": severity}
            classes["observed"] |= (
                {"uncertainty": {"frequency": _error_of_mean(often)}} if self.with_uncertainty else {}
            )
        return {"model": "treaty", "classes": classes}

    @property
    def scenario_text(self) -> str:
        claims = self.claims
        about = f"{len(claims.sample.sizes):,} claims of {claims.years[0]} to {claims.years[-1]}, as of {claims.as_of}"
        return f"# Fitted to {about}. Add programmes, or a search.\n{tomli_w.dumps(self.scenario)}"

    def warnings(self) -> Iterator[str]:
        yield from self.claims.warnings
        name, count = self.chosen.distribution, len(self.claims.sample.sizes)
        if count < _FEW_CLAIMS:
            yield f"Only {count} claims are fitted, so the errors and the test of the tail are rough."
        if (chance := self.chosen.tail_p_value) is not None and chance < _REJECTED_BELOW:
            yield f"The largest claims do not follow {name} (p = {chance:.1g}). Try a higher --threshold."
        if self._maximum and not self.claims.limit:
            yield (
                f"The tail of {name} may have no finite mean, so the scenario caps a claim at {_CAP_OVER_LARGEST} "
                "times the largest seen. Put your own largest risk in its `maximum`."
            )
        if self.claims.capped.any() and not self.claims.limit:
            yield "The policy limits differ, so the scenario's claims have none. Give its severity a `maximum`."
        if np.median(self.claims.sample.sizes) < 100:
            yield "The amounts are so small that a run's cents would distort them. If in millions, give --scale."


def as_severity(fit: SizeFit) -> Severity:
    union: Any = Severity
    return structure(fit.severity, union, "The fit")  # type: ignore[no-any-return]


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
