"""Event loss tables: a catalogue of events, each with a rate and a loss that may itself be uncertain."""

import functools
from collections.abc import Mapping
from typing import Any, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.frequencies import MOST_CLAIMS
from eventsim.insurance.money import whole_cents
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Bools, Floats, Ints
from eventsim.kernel.sources import Column, Rows, TableFile
from eventsim.mentions import Message, setting

LOSS_HEADERS = ("Loss", "mean", "MeanLoss", "PerspValue", "GrossLoss", "GroundUpLoss")
_DEVIATION_HEADERS = (
    *("sdevi", "StdDevI", "SDLoss", "SDLossInd", "sd", "sdev", "StdDev", "StdDevLoss", "LossStdDev", "LossSD", "StDev"),
    *("std", "StandardDeviation", "TotalStdDev", "StdDevIndependent", "IndependentStdDev", "SDI"),
)
_EXPOSURE_HEADERS = ("exp", "ExpValue", "Exposure", "MaxLoss", "ExposureValue", "MaximumLoss")


@attrs.frozen(kw_only=True)
class OasisTable(TableFile):
    """What Oasis ORD tables have.

    summary_id: Which `SummaryId` to read, if there are several.
    sample_type: Which `SampleType` to read: 1 (analytical, the default) or 2 (sample mean).
    """

    summary_id: int | None = None
    sample_type: Literal[1, 2] | None = None

    def wanted(self) -> Mapping[str, Column]:
        return {
            "summary_id": Column("whole", ("SummaryId",), required=self.summary_id is not None),
            "sample_type": Column("whole", ("SampleType",), required=self.sample_type is not None),
        }

    def _values(self, name: str) -> list[int]:
        return sorted(set(self.rows[name].tolist())) if name in self.rows else []

    def check(self) -> None:
        self.refuse_if_empty()
        if self.summary_id is None and len(summaries := self._values("summary_id")) > 1:
            raise SettingError("summary_id", f"is needed, because {self.origin} holds several: {summaries[:10]}")
        for name in ("summary_id", "sample_type"):
            if getattr(self, name) not in (None, *self._values(name)):
                raise SettingError(name, f"must be one of those in {self.origin}: {self._values(name)[:10]}")

    def chosen(self) -> Bools:
        """The rows of one summary and one sample type. Adding both types would double the loss."""
        chosen = np.ones(len(self.rows["row"]), bool)
        for name in ("summary_id", "sample_type"):
            if name in self.rows:
                chosen &= self.rows[name] == (
                    self._values(name)[0] if getattr(self, name) is None else getattr(self, name)
                )
        return chosen

    def unused(self, scenario: Any) -> Mapping[str, Bools]:
        return {"of another SummaryId or SampleType": ~self.chosen()}

    def warnings(self) -> list[str]:
        if self.sample_type is None and len(self._values("sample_type")) > 1:
            return [
                Message(
                    f"{self.origin} holds two SampleTypes. Only the first, which has no SDLoss, is used; "
                    f"{setting('sample_type', 2)} takes the other."
                )
            ]
        return []


@attrs.frozen(kw_only=True)
class EventLosses(OasisTable):
    """An event loss table. With standard deviations and exposures, as in the RMS layout, losses are beta distributed.

    event: The column of event ids, if not `EventID` or `id`.
    rate: The column of annual rates, if not `Rate` or `EventRate`.
    loss: The column of mean losses, if not `Loss`, `mean`, `MeanLoss`, `PerspValue`, `GrossLoss` or
        `GroundUpLoss`.
    secondary_uncertainty: If false, every loss is taken at its mean.
    catalogue: Tables with the same catalogue name suffer the same events, matched by id.
    """

    event: str | None = None
    rate: str | None = None
    loss: str | None = None
    secondary_uncertainty: bool = True
    catalogue: str | None = None

    layout = "events"
    bears_on_result = r"\b(sd|std|stdev|stddev|deviation|cv|variance|sigma|share|weight|factor|probability)\b"

    def wanted(self) -> Mapping[str, Column]:
        no_rate = "Years cannot be sampled without every event's rate. Fill them in, or use a period loss table"
        named = self.event is not None or self.catalogue is not None
        columns = {
            "event": Column("text", _headers(self.event, "EventID", "id", "Event"), required=named, names="event"),
            "rate": Column(
                "number", _headers(self.rate, "Rate", "EventRate", "AnnualRate", "Frequency"), if_blank=no_rate
            ),
            "loss": Column("money", _headers(self.loss, *LOSS_HEADERS), may_be_unknown=True),
        }
        if self.secondary_uncertainty:
            deviation: dict[str, Any] = {"required": False, "blanks": True, "adds_up": False}
            columns["independent_sd"] = Column(
                "money", self._beside_loss(_DEVIATION_HEADERS, "SD"), warn_if_absent=True, **deviation
            )
            columns["correlated_sd"] = Column(
                "money", ("sdevc", "StdDevC", "SDLossCor", "StdDevCorrelated", "CorrelatedStdDev", "SDC"), **deviation
            )
            columns["exposure"] = Column(
                "money", self._beside_loss(_EXPOSURE_HEADERS, "MaxLoss"), required=False, adds_up=False
            )
        return {**super().wanted(), **columns}

    def _beside_loss(self, usual: tuple[str, ...], suffix: str) -> tuple[str, ...]:
        """Verisk has a deviation and a maximum for each perspective, as in GrossLoss, GrossSD and GrossMaxLoss."""
        given = self.loss or (self.columns or {}).get("loss")
        perspectives = ("Gross", "GroundUp") if given is None else (given.removesuffix("Loss"),)
        return (*usual, *(perspective + suffix for perspective in perspectives))

    @functools.cached_property
    def events(self) -> Rows:
        """`row`, `event`, `rate`, `loss`, `sd` and `exposure` of each event."""
        rows = {name: column[self.chosen()] for name, column in self.rows.items()}
        nothing = np.zeros(len(rows["row"]))
        return {
            **rows,
            "event": rows["event"] if "event" in rows else np.arange(1, len(nothing) + 1).astype(np.str_),
            "sd": rows.get("independent_sd", nothing) + rows.get("correlated_sd", nothing) + 0.0,
            "exposure": rows.get("exposure", rows["loss"]),
        }

    def check(self) -> None:
        super().check()
        chosen = attrs.evolve(self, rows=self.events)
        if "exposure" not in self.rows and self.events["sd"].any():
            raise SettingError(
                "",
                f"({self.origin}) has standard deviations but no column 'exp'. Name it with `columns`, or set "
                f"{setting('secondary_uncertainty', False)}",
            )
        chosen.refuse(self.events["loss"] > self.events["exposure"], "the mean loss is above the exposure. Correct one")
        if self.events["rate"].sum() > MOST_CLAIMS:
            raise SettingError(
                "", f"({self.origin}) has rates that add up to more than {MOST_CLAIMS:,} a year. Check that column"
            )

    def _concentration(self) -> Floats:
        """The beta distribution's a + b: infinite for a certain loss, and at most 0 if no beta is that wide."""
        loss, sd = self.events["loss"] + 0.0, self.events["sd"]
        widest = loss * (self.events["exposure"] - loss)
        ratio: Floats = np.divide(widest, sd * sd, out=np.full(len(sd), np.inf), where=sd > 0)
        return ratio - 1

    def warnings(self) -> list[str]:
        found = super().warnings()
        if len(wide := self.events["row"][self._concentration() <= 0]):
            found.append(
                f"{self.origin}, row {wide[0]}{f' and {len(wide) - 1} more' * (len(wide) > 1)}: "
                "no beta distribution on the "
                "exposure has that standard deviation. The widest one with that mean is used: all or nothing."
            )
        return found

    def losses(self, events: Ints, uniforms: Floats) -> Ints:
        """For occurrences of the events at these positions."""
        losses: Ints = self.events["loss"][events]
        if len(uncertain := np.flatnonzero(self.events["sd"][events])):
            exposure, concentration = (
                self.events["exposure"][events[uncertain]],
                self._concentration()[events[uncertain]],
            )
            mean = losses[uncertain] / np.maximum(exposure, 1)
            damage = (uniforms[uncertain] > 1 - mean) * 1.0
            beta = concentration > 0
            a, b = (mean * concentration)[beta], ((1 - mean) * concentration)[beta]
            damage[beta] = portable_math.special().betaincinv(a, b, uniforms[uncertain][beta])
            losses[uncertain] = whole_cents(damage * exposure)
        return losses


def _headers(given: str | None, *usual: str) -> tuple[str, ...]:
    return usual if given is None else (given,)
