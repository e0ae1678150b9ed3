"""What a fork can add to a book's chance."""

import attrs

from eventsim.errors import SettingError, suggest
from eventsim.insurance.book.scenario import BookScenario
from eventsim.insurance.losses.drawing import label_id
from eventsim.insurance.losses.events import ClaimOccurred, ManyRisksStruck
from eventsim.insurance.money import scaled
from eventsim.kernel.scenario import Amount


@attrs.frozen(kw_only=True)
class InjectedClaim:
    """A claim of the user's own.

    class_: Its class.
    amount: The gross loss. The class's `claims_inflation` adds to it, as to any other.
    event_name: The same for injected claims that make one event.
    many_risks: Whether it is the loss of many risks. By default, as its class's own losses are.
    """

    class_: str
    amount: Amount
    event_name: str | None = None
    many_risks: bool | None = None

    def event(self, book: BookScenario, day: int) -> ClaimOccurred | tuple[ManyRisksStruck, ClaimOccurred]:
        if self.class_ not in book.classes:
            raise SettingError("class", f"names no class '{self.class_}'. {suggest(self.class_, book.classes)}")
        own = [each for each in book.classes[self.class_].own_losses if each.total is None]
        is_many = own and all(each.strikes_many_risks for each in own) if self.many_risks is None else self.many_risks
        for programme, covers in book.every_programme.items():
            by_risk = (each for each in covers.values() if each.contract or (each.retention and not is_many))
            if any(each.covers(self.class_) for each in by_risk):
                raise SettingError(
                    "class",
                    f"is under '{programme}', which needs to know each claim's risk. Add the claim to the listing "
                    "instead",
                )
        source, is_total = ("injected", False) if book.is_itemised else (None, None)
        occurrence_id = None if self.event_name is None else label_id(f"injected {self.event_name}", 7)
        amount = int(scaled(self.amount, book.inflation_of(self.class_)))
        if not is_many:
            return ClaimOccurred(day, self.class_, amount, occurrence_id, self.event_name, source, is_total)
        occurrence_id = occurrence_id or label_id(f"injected on day {day}: {self.amount} in {self.class_}", 7)
        claim = ClaimOccurred(day, self.class_, amount, occurrence_id, self.event_name, source, is_total)
        return ManyRisksStruck(day, self.class_, occurrence_id, source), claim
