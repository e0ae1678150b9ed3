"""The ways from one run to another through its changed inputs: in one order, or averaged over all."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence

import attrs

from eventsim.errors import EventsimError, WorkInterruptedError
from eventsim.explaining import figures
from eventsim.explaining.figures import Figure, NoFigureError, Where
from eventsim.explaining.measurement import Measurement, Terms, measure
from eventsim.mentions import option, switch
from eventsim.running.changes import Change
from eventsim.running.trials import Recipe, trial
from eventsim.stored.workspace import StoredRun

Step = tuple[Change, ...]


@attrs.define
class Walk:
    a: StoredRun
    start: Recipe
    changes: list[Change]
    figure: Figure
    where: Where
    _known: dict[frozenset[Change], Measurement | EventsimError]
    """From the start, the figure with no change made, and with all."""
    notes: dict[Change, str] = attrs.field(factory=dict)

    def at(self, made: frozenset[Change]) -> Measurement | EventsimError:
        """The figure with these changes made, or why there is none."""
        if made not in self._known:
            self._known[made] = self._tried(made)
        return self._known[made]

    def _tried(self, made: frozenset[Change]) -> Measurement | EventsimError:
        recipe = functools.reduce(
            lambda so_far, each: each.made_to(so_far), filter(made.__contains__, self.changes), self.start
        )
        try:
            study = recipe.enough_for(self.figure.view).study("The scenario")
            paths = range(study.scenario.path_count) if is_whole(self.a) else self.a.record.path_range
            if (needed := figures.only_path(self.figure, self.where)) is not None and needed.start not in paths:
                return NoFigureError(f"It has no path {needed.start}.")
            with trial(self.a.workspace, study, needed or paths) as tried:
                return measure(tried, self.figure, self.where)
        except WorkInterruptedError:
            raise
        except EventsimError as error:
            return error


def is_whole(stored: StoredRun) -> bool:
    return stored.record.path_range == range(stored.study().scenario.path_count)


def in_order(walk: Walk, wanted: Sequence[Step]) -> Iterator[tuple[Step, Terms]]:
    """A step that makes no valid run is joined to the next that makes it valid. One of chance goes alone if it can."""
    made: frozenset[Change] = frozenset()
    waiting: Step = ()
    for step in wanted:
        joined = (*waiting, *step)
        for tried in dict.fromkeys([step, joined] if step[0].is_chance else [joined, step]):
            before, after = walk.at(made), walk.at(made.union(tried))
            if isinstance(before, Measurement) and isinstance(after, Measurement):
                yield tried, [(-1, before), (1, after)]
                made, waiting = made.union(tried), tuple(each for each in waiting if each not in tried)
                break
        else:
            waiting = joined
            walk.notes[step[0]] = (
                f"These are one step, since changing {step[0].key} alone gives no run with the figure. {after}"
            )
    before, after = walk.at(made), walk.at(made.union(waiting))
    if waiting and isinstance(before, Measurement) and isinstance(after, Measurement):
        yield waiting, [(-1, before), (1, after)]


def over_all_orders(walk: Walk, step: Step, every: Sequence[Step]) -> Terms:
    """Shapley's value: its effect after each set of the others, weighted by the orders in which those come first."""
    others, terms = [each for each in every if each is not step], []
    for count in range(len(others) + 1):
        weight = 1 / len(every) / math.comb(len(others), count)
        for earlier in itertools.combinations(others, count):
            for sign, made in ((-1, earlier), (1, (*earlier, step))):
                if isinstance(found := walk.at(frozenset(itertools.chain(*made))), EventsimError):
                    keys = ", ".join(change.key for change in itertools.chain(*made))
                    raise EventsimError(
                        f"{switch('all-orders')} needs a run with only {keys} changed, and there is none. {found} "
                        f"Join the keys that depend on one another with {option('group')}."
                    )
                terms.append((sign * weight, found))
    return terms
