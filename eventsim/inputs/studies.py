"""A study: a model with a checked scenario, and the amendments that forks have made to it."""

import functools
import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from eventsim.errors import EventsimError, SettingError, nearest, suggest
from eventsim.inputs import documents, percentages, python_values, scenario_files, sources
from eventsim.inputs.documents import Document, Key, dotted
from eventsim.inputs.injections import injections
from eventsim.inputs.plugins import Models
from eventsim.inputs.structuring import structure, unstructure, varied, worded
from eventsim.kernel.days import first_day_of
from eventsim.kernel.events import ParameterChanged
from eventsim.kernel.model import BaseModel
from eventsim.kernel.scenario import Scenario
from eventsim.kernel.timeline import Era, Timeline
from eventsim.log import worked_tables
from eventsim.mentions import option, phrase, setting
from eventsim.models import BUILT_IN


@attrs.frozen
class Amendment:
    """What one fork asked for. A study spells out any `*` in its keys."""

    year: int
    settings: Mapping[str, Any]
    injected: Sequence[Document]


@attrs.frozen
class Study:
    model: BaseModel
    timeline: Timeline
    amendments: tuple[Amendment, ...] = ()
    tables: sources.Tables = sources.Tables()
    sealed: Mapping[str, bytes] = attrs.field(factory=dict, repr=False)
    """The inputs of the stored run that it is made from, with what that worked out."""

    @property
    def scenario(self) -> Scenario:
        return self.timeline.scenario

    @property
    def effort(self) -> float:
        """Of one path."""
        return self.model.effort(self.scenario)

    def warnings(self) -> list[str]:
        return [
            *(each for account in self.tables.accounts.values() for each in account.warnings),
            *self.doubts(),
            *self._unkept_by_a_plugin(),
        ]

    def doubts(self) -> list[str]:
        """About the scenario itself, and what forks have made of it."""
        scenarios = [scenario for _, scenario in self.timeline.spans()]
        return list(
            dict.fromkeys(doubt for each in scenarios for doubt in (*each.warnings(), *percentages.doubts(each)))
        )

    def _unkept_by_a_plugin(self) -> list[str]:
        """A plugin that names some types for its summary has thought of it, and gets no warning."""
        if self.scenario.record == "all" or not self.model.bases or self.model.added_to_summary:
            return []
        types = set(self.model.event_types(self.scenario).values()) - set(self.model.summary_events)
        own = sorted(each.__name__ for each in types if not each.__module__.startswith("eventsim."))
        remedy = "List those that it should keep in `extend(summary_events=...)`."
        return [f"A summary of '{self.model.name}' does not keep {', '.join(own)}. {remedy}"] * bool(own)

    def scenario_json(self) -> str:
        return json.dumps(unstructure(self.scenario), ensure_ascii=False, default=_as_json)

    def amendments_json(self) -> str:
        """Each with the scenario that results, so that SQL can see what held on any day."""
        stored = [
            {**attrs.asdict(amendment), "first_day": era.first_day, "scenario": unstructure(era.scenario)}
            for amendment, era in zip(self.amendments, self.timeline.eras[1:], strict=True)
        ]
        return json.dumps(stored, ensure_ascii=False, default=_as_json)


def _as_json(value: Any) -> Any:
    return float(value) if hasattr(value, "__float__") else str(value)


def from_source(
    source: scenario_files.ScenarioSource,
    settings: Mapping[str, Any],
    models: Models,
    read_run: sources.ReadRun | None = None,
) -> Study:
    document, path = scenario_files.read(source)
    label = "The scenario" if path is None else path.name if path in scenario_files.bundled().values() else str(path)
    label += " with its settings" if settings else ""
    document = python_values.with_frames_as_files(documents.with_settings(document, settings))
    if not isinstance(name := document.get("model"), str):
        misspelt = [key for key in document if key not in ("model", "extends") and nearest(key, ("model", "extends"))]
        if misspelt:
            raise EventsimError(
                f"{label}: {misspelt[0]} is not a known key. {suggest(misspelt[0], ('model', 'extends'))}"
            )
        raise EventsimError(
            f"{label}: model is missing. Add {phrase('a line such as ', '')}{setting('model', 'market')}. "
            f"{suggest('', BUILT_IN)}"
        )
    model = models.get(name)
    finish = functools.partial(_finished, model, label=label)
    scenario, tables = sources.read_files(structure(document, model.scenario, label), read_run, finish, label)
    return Study(model, Timeline.of(_prepared(scenario, {}, label)), tables=tables)


def from_stored(model: BaseModel, scenario: str, amendments: str, inputs: Mapping[str, bytes], label: str) -> Study:
    document, forks = python_values.stored(scenario), python_values.stored(amendments)
    first = _finished(model, _read(model, document, label, sources.from_stored(inputs)), label)
    study = Study(model, Timeline.of(_prepared(first, inputs, label)), sealed=inputs)
    stored = [Amendment(each["year"], each["settings"], each["injected"]) for each in forks]
    return amended(study, stored, label)


def amended(study: Study, more: Sequence[Amendment], label: str) -> Study:
    amendments = sorted((*study.amendments, *more), key=lambda amendment: amendment.year)
    eras = [study.timeline.eras[0]]
    for at, amendment in enumerate(amendments):
        old = unstructure(eras[-1].scenario)
        amendments[at] = attrs.evolve(amendment, settings=documents.spelt_out(old, amendment.settings))
        wanted = python_values.with_frames_as_files(documents.with_settings(old, amendment.settings))
        # A fixed key is refused as such, even if the new value would upset other keys too.
        _refuse_fixed(study.model, [key for key, was, _ in documents.differences(old, wanted) if was is not None])
        scenario = _read(study.model, wanted, label, sources.from_scenario(study.scenario))
        _refuse_fixed(study.model, [key for key, _, _ in documents.differences(old, unstructure(scenario))])
        scenario = _finished(study.model, scenario._taking_over(eras[-1].scenario, amendment.year), label)
        scenario = _prepared(scenario, study.sealed, label)
        changed = documents.differences(old, unstructure(scenario))
        day = first_day_of(amendment.year)
        agents = [
            {(agent.name, len(agent.rules)) for agent in study.model.agents_for(each, range(1))}
            for each in (eras[-1].scenario, scenario)
        ]
        if day > 0 and agents[0] != agents[1]:
            raise EventsimError(
                f"{dotted(changed[0][0])} cannot change midway, because it adds or removes all or part of the agent "
                f"{min(agents[0] ^ agents[1])[0]}. Make a new run with {option('set')} instead."
            )
        changes = [ParameterChanged(day, dotted(key), json.dumps(was), json.dumps(now)) for key, was, now in changed]
        eras.append(Era(day, scenario, tuple(changes)))
    timeline = Timeline(tuple(eras))
    injected = [
        each
        for amendment in amendments
        for number, entry in enumerate(amendment.injected, 1)
        for each in injections(study.model, timeline, entry, amendment.year, f"{label}, injected event {number}")
    ]
    return Study(study.model, Timeline(timeline.eras, tuple(injected)), tuple(amendments), sealed=study.sealed)


def can_change(model: BaseModel, key: Key) -> bool:
    return any(_matches(pattern.split("."), key) for pattern in model.changeable)


def _refuse_fixed(model: BaseModel, keys: Sequence[Key]) -> None:
    for key in keys:
        if not can_change(model, key):
            nearby = [each for each in model.changeable if each.partition(".")[0] == key[0]]
            tables = dict.fromkeys(each.partition(".")[0] for each in model.changeable)
            allowed = (
                f" A fork can change {'' if nearby else 'keys of '}{', '.join(nearby or tables)}." if tables else ""
            )
            raise EventsimError(
                f"{dotted(key)} cannot change midway. Make a new run with {option('set')} instead.{allowed}"
            )


def _matches(pattern: Sequence[str], key: Key) -> bool:
    """A pattern covers everything below the keys that it matches."""
    return len(key) >= len(pattern) and all(part in ("*", name) for part, name in zip(pattern, key, strict=False))


def _read(model: BaseModel, document: Document, label: str, fetch: sources.Fetch) -> Scenario:
    return sources.with_rows(structure(document, model.scenario, label), fetch, label)


def _finished(model: BaseModel, scenario: Scenario, label: str) -> Scenario:
    try:
        scenario.check()
        scenario = scenario._with_variants(varied)
        if scenario.record == "summary" and not model.summary_types:
            raise SettingError("record", f"must be 'all', because the model '{model.name}' has no summary")
        scenario.refuse_if_too_large()
    except SettingError as error:
        raise EventsimError(f"{label}: {worded('', error)}") from None
    return scenario


def _prepared(scenario: Scenario, sealed: Mapping[str, bytes], label: str) -> Scenario:
    def recall(table: str) -> tuple[str, list[dict[str, Any]]]:
        document = {key: value for key, value in unstructure(scenario).items() if key not in ("paths", "record")}
        key = hashlib.sha256(json.dumps(document, sort_keys=True, default=_as_json).encode()).hexdigest()[:16]
        rows = worked_tables.unpacked(table, sealed[table]).to_pylist() if table in sealed else []
        return key, [row for row in rows if row["scenario_key"] == key]

    try:
        return scenario._prepared(recall)
    except SettingError as error:
        raise EventsimError(f"{label}: {worded('', error)}") from None
