"""The agent of a search's candidate. It keeps only its treaties' accounts, since the gross years say the rest."""

from collections.abc import Iterator

import attrs
import numpy as np

from eventsim.insurance.book import events
from eventsim.insurance.contracts.accounts import OF_THE_TREATIES, Account, Ceding
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import immutable


@immutable
class Statement:
    """One year of a candidate's account, as `state` shows it."""

    ceded: Money
    recovered: dict[str, Money]


@attrs.frozen
class Candidacy:
    ceding: Ceding

    def cede(self, account: Account, claims: Batch) -> Iterator[Batch]:
        covers = self.ceding.programme.values()
        if all(each.basis == "claim" and each.event_limit is None and each.index_clause is None for each in covers):
            # Most claims reach no layer, and passing them over is most of the work saved.
            reaching = np.flatnonzero(claims["amount"] > min(each.layer.attachment for each in covers))
            if not account.risks and len(reaching) < len(claims):
                columns = {name: values[reaching] for name, values in claims.columns.items()}
                claims = Batch(claims.type, columns, claims.ids_at(reaching))
        if len(claims):
            yield from self.ceding.recover(account, claims)[0]

    def inspect(self, account: Account, _: None) -> Statement:
        recovered = dict(zip(self.ceding.programme, account.recovered[:, 0].tolist(), strict=True))
        return Statement(sum(recovered.values()), recovered)


def candidate_agent(ceding: Ceding) -> Agent:
    name, candidacy = ceding.name, Candidacy(ceding)
    return Agent(
        name=f"programme:{name}",
        only=("programme", name),
        initial=ceding.opening(),
        emits=OF_THE_TREATIES,
        gauge="ceded",
        inspect=candidacy.inspect,
        rules=(
            *ceding.treaty_rules(),
            on(events.ClaimOccurred, decide=candidacy.cede),
            on(YearEnd, decide=ceding.close_treaties),
        ),
    )
