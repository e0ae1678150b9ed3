"""Finds models: built in, from plugins that the user names, or from installed entry points.

Nothing in a scenario or a log is ever imported: they only name a model to look up here.
"""

import hashlib
import importlib
import importlib.util
import os
import sys
import traceback
from collections.abc import Sequence
from importlib.machinery import SourceFileLoader
from pathlib import Path

from eventsim.errors import EventsimError, suggest
from eventsim.kernel.model import BaseModel
from eventsim.mentions import option
from eventsim.models import BASES, BUILT_IN

ENTRY_POINT_GROUP = "eventsim.models"

Plugin = str | os.PathLike[str] | BaseModel


def built_in(name: str) -> BaseModel:
    """One of the models that come with eventsim, to run or to extend."""
    if name not in BASES:
        raise EventsimError(f"There is no built-in model '{name}'. {suggest(name, BASES)}")
    model: BaseModel = importlib.import_module(f"eventsim.models.{name}.model").MODEL
    return model


class Models:
    """The models that one command knows."""

    def __init__(self, plugins: Sequence[Plugin] = ()) -> None:
        self.given: dict[str, BaseModel] = {}
        for plugin in plugins:
            for model in [plugin] if isinstance(plugin, BaseModel) else _load(Path(plugin)):
                if model.name in BUILT_IN or self.given.setdefault(model.name, model) is not model:
                    raise EventsimError(f"There is already a model called '{model.name}'. Give yours another name.")

    def find(self, name: str) -> BaseModel | None:
        if name in BUILT_IN:
            return built_in(name)
        if name in self.given:
            return self.given[name]
        from importlib.metadata import entry_points  # slow to import, and seldom needed

        for entry in entry_points(group=ENTRY_POINT_GROUP, name=name):
            model = entry.load()
            if not isinstance(model, BaseModel) or model.name != name:
                raise EventsimError(
                    f"The entry point {entry.value} is not a model called '{name}'. Correct its package."
                )
            return model
        return None

    def of_family(self, families: Sequence[str]) -> list[BaseModel]:
        """Those that are known of a model and the ones that it extends, which come first."""
        *bases, own = families
        found = [self.find(name) or (built_in(name) if name in BASES else None) for name in bases]
        return list(filter(None, [*found, self.find(own)]))

    def get(self, name: str) -> BaseModel:
        if (model := self.find(name)) is None and name in BASES:
            raise EventsimError(f"'{name}' is a base for plugins to extend. For one year of a book, use 'treaty'.")
        if model is None:
            raise EventsimError(
                f"There is no model '{name}'. {suggest(name, [*BUILT_IN, *self.given])} "
                f"If it is your own, pass its file with {option('plugin')}."
            )
        return model


def _load(path: Path) -> list[BaseModel]:
    if not path.is_file():
        raise EventsimError(f"{path}: there is no such plugin file. Check the path.")
    import cloudpickle

    name = "eventsim_plugin_" + hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:12]
    loader = SourceFileLoader(name, str(path))
    spec = importlib.util.spec_from_loader(name, loader)
    assert spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        exec(loader.source_to_code(path.read_bytes(), str(path)), vars(module))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        where = f"{path}, line {lines[-1]}" if lines else str(path)
        raise EventsimError(f"{where}: the plugin failed to load: {type(error).__name__}: {error}") from error
    # Workers, which may be on other machines, get the plugin's code with their tasks.
    cloudpickle.register_pickle_by_value(module)
    found = [value for value in vars(module).values() if isinstance(value, BaseModel)]
    models = [model for model in found if model.name not in BASES or model is not built_in(model.name)]
    if not models:
        raise EventsimError(f"{path}: defines no model. Assign a Model, or an extension of one, to a name in it.")
    return models
