"""Risk models: imperfect views of the catastrophe perils, which insurers may share."""

from collections.abc import Mapping

import attrs

from eventsim.errors import SettingError, need_known
from eventsim.insurance.perils import RiskModel
from eventsim.models.market.mechanic import Mechanic
from eventsim.models.market.scenario import PlainScenario


@attrs.frozen(kw_only=True, slots=False)
class WithRiskModels(PlainScenario):
    risk_models: Mapping[str, RiskModel] | None = None

    def check(self) -> None:
        super().check()
        self.need_slips("risk_models", self.risk_models)
        catastrophes = [name for name, peril in self.perils.items() if peril.kind == "catastrophe"]
        for name, model in (self.risk_models or {}).items():
            need_known(f"risk_models.{name}.perils", model.perils, "catastrophe peril", catastrophes)
        for name, kind in self.insurers.items():
            if kind.risk_models == ():
                raise SettingError(f"insurers.{name}.risk_models", "is empty. Name some, or leave it out")
            need_known(f"insurers.{name}.risk_models", kind.risk_models or (), "risk model", self.risk_models or ())

    def warnings(self) -> list[str]:
        used = {name for kind in self.insurers.values() for name in kind.risk_models or ()}
        return super().warnings() + [
            f"risk_models.{name} does nothing, since no kind of insurer has it among its risk_models."
            for name in self.risk_models or ()
            if name not in used
        ]

    def risk_model_of(self, kind: str, insurer_id: int) -> Mapping[str, float]:
        if not (names := self.insurers[kind].risk_models) or self.risk_models is None:
            return super().risk_model_of(kind, insurer_id)
        return self.risk_models[names[(insurer_id - 1) % len(names)]].perils


MECHANIC = Mechanic(scenario=WithRiskModels)
