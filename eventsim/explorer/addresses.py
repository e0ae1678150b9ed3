"""A page's address holds all that the page shows, so that it can be kept, reloaded and gone back to."""

from collections.abc import Iterable, Mapping
from urllib.parse import urlencode

import attrs

from eventsim.errors import EventsimError

_MOST_DIGITS = 18


@attrs.frozen
class Address:
    """Every page is in one folder, so as text an address is relative, and needs no key."""

    page: str
    pairs: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        return (self.page or "./") + f"?{urlencode(self.pairs)}" * bool(self.pairs)

    def having(self, **values: object) -> "Address":
        """None takes a parameter away. A list repeats it, and a mapping repeats it as KEY=VALUE."""
        kept = (pair for pair in self.pairs if pair[0] not in values)
        return Address(self.page, (*kept, *((key, text) for key, each in values.items() for text in _texts(each))))

    def every(self, name: str) -> list[str]:
        return [value for key, value in self.pairs if key == name]

    def get(self, name: str) -> str | None:
        """A form's empty field counts as not given."""
        return next(filter(None, reversed(self.every(name))), None)

    def __getitem__(self, name: str) -> str:
        if (value := self.get(name)) is None:
            raise EventsimError(f"This page needs '{name}', and its address has none. Start again from the runs.")
        return value

    def number(self, name: str) -> int | None:
        return None if self.get(name) is None else self.required_number(name)

    def required_number(self, name: str) -> int:
        text = self[name]
        if not (text.isascii() and text.isdecimal() and len(text) <= _MOST_DIGITS):
            raise EventsimError(f"'{name}' must be a whole number of 0 or more, not '{text}'.")
        return int(text)

    def real_number(self, name: str) -> float:
        try:
            return float(self[name])
        except ValueError:
            raise EventsimError(f"'{name}' must be a number, not '{self[name]}'.") from None


def to(page: str, **values: object) -> Address:
    return Address(page).having(**values)


def _texts(value: object) -> Iterable[str]:
    if isinstance(value, Mapping):
        return (f"{key}={each}" for key, each in value.items())
    if isinstance(value, list | tuple):
        return map(str, value)
    return () if value is None else (str(value),)
